// The steps for the columns of a table that exists.
import { quoteName } from '../../../common/quote.js'
import { words } from '../../ddl/clauses.js'
import { fitted } from '../../ddl/usual-names.js'
import { columnId, defaultId } from '../dependents/graph.js'
import { columnPairs, droppedColumns, type Pair } from '../impact.js'
import { byName, keyOf } from '../names.js'
import type { Column, Named, Table } from '../shapes.js'
import { dependsOnData, type Stage } from '../steps.js'
import { retyping } from './retype.js'
import { alterSequence, identitySql, takeOver } from './sequences.js'
import { alterTable, collation, commentChange, shortType, type Writing } from './writing.js'

export function columnSql(
  table: Named,
  column: Column,
  serials: ReadonlyMap<string, string>,
): string {
  const { name, sequence, identity, generated, notNullName } = column
  const serial = sequence && !identity ? serials.get(keyOf(sequence)) : undefined
  const notNull = notNullName ? `CONSTRAINT ${quoteName(notNullName)} NOT NULL` : 'NOT NULL'
  return words(
    quoteName(name),
    serial ?? shortType(column.type.typeSql),
    collation(column.collation),
    column.isNotNull && notNull,
    identity !== null && sequence !== null && identitySql(table, column, sequence),
    generated !== null &&
      `GENERATED ALWAYS AS (${generated.sql}) ${column.isVirtual ? 'VIRTUAL' : 'STORED'}`,
    !serial && column.default !== null && `DEFAULT ${column.default.sql}`,
  )
}

export function columnComment(table: Named, column: Column, before: string | null): string[] {
  return commentChange(`COLUMN ${table.sql}.${quoteName(column.name)}`, before, column.comment)
}

function alter(column: Column, action: string): string {
  return `ALTER COLUMN ${quoteName(column.name)} ${action}`
}

function isUnfilled({ isNotNull, default: fallback, identity, generated, type }: Column): boolean {
  const domains = type.dimensions === 0 ? type.domains : []
  const isFilled = fallback || identity || generated || domains.some(domain => domain.default)
  return (isNotNull || domains.some(domain => domain.isNotNull)) && !isFilled
}

export class ColumnWriter {
  readonly #pair: Pair<Table>
  readonly #table: Table
  /** The table without those that inherit from it, which have models of their own. */
  readonly #only: Pick<Named, 'sql'>
  /** Its parents' columns as they will be. What happens to those, happens here by itself. */
  readonly #inherited: ReadonlyMap<string, Column>
  readonly #writing: Writing
  /** The columns that have lost their defaults, or have been made NOT NULL, along the way. */
  readonly #state = new Map<string, Column>()

  constructor(pair: Pair<Table>, inherited: readonly Column[], writing: Writing) {
    const { before, after } = pair
    const hasHeirs = !before.partitionKey && writing.impact.descendants(before).length > 0
    this.#pair = pair
    this.#table = after
    this.#only = { sql: hasHeirs ? `ONLY ${after.sql}` : after.sql }
    this.#inherited = byName(inherited)
    this.#writing = writing
  }

  write(serials: ReadonlyMap<string, string>): void {
    const pairs = columnPairs(this.#pair)
    const remade = pairs.filter(({ after }) => after.generated && this.#isStale(after))
    const staying = pairs.filter(pair => !remade.includes(pair))
    for (const pair of staying) this.#release(pair)
    this.#retype(staying)
    this.#drop(remade.map(pair => pair.before))
    const continued = new Set(staying.map(pair => pair.after))
    const added = this.#table.columns.filter(column => !continued.has(column))
    this.#add(
      added.filter(column => !this.#inherited.has(column.name)),
      serials,
    )

    for (const { before, after } of staying) {
      this.#alter(this.#now(before), after)
      if (after.sequence?.id !== null || before.identity) continue
      this.#writing.steps.add(
        'columns',
        takeOver(this.#table, before, after.sequence, this.#writing),
      )
    }
    for (const column of added) {
      const given = this.#inherited.get(column.name)
      if (given) this.#alter({ ...given, identity: null, sequence: null, comment: null }, column)
    }
  }

  #isStale({ name }: Column): boolean {
    return this.#writing.impact.stale.has(columnId(this.#table.id, name))
  }

  #now(column: Column): Column {
    return this.#state.get(column.name) ?? column
  }

  #step(stage: Stage, table: Pick<Named, 'sql'>, column: Column, action: string): void {
    this.#writing.steps.add(stage, alterTable(table, alter(column, action)))
  }

  #dropDefault(column: Column, stage: Stage): void {
    if (!this.#now(column).default) return
    this.#step(stage, this.#only, column, 'DROP DEFAULT')
    this.#state.set(column.name, { ...this.#now(column), default: null })
  }

  /** Takes off a column what would keep it, or another, from changing. */
  #release({ before, after }: Pair<Column>): void {
    const { impact, steps } = this.#writing
    if (impact.stale.has(defaultId(this.#table.id, before.name)))
      this.#dropDefault(before, 'drop parts')
    if (before.generated && !after.generated && !this.#inherited.has(before.name)) {
      this.#step('drop parts', this.#table, before, 'DROP EXPRESSION')
    }
    if (!before.identity || after.identity) return
    if (after.sequence) {
      const lock = alterTable(this.#table, alter(before, 'SET GENERATED ALWAYS'))
      const reason = 'This takes the lock, so that no row draws a value while the counter moves.'
      steps.add('drop parts', lock, { reason })
      steps.add('columns', takeOver(this.#table, before, after.sequence, this.#writing))
    }
    this.#step('columns', this.#table, before, 'DROP IDENTITY')
  }

  #retype(pairs: readonly Pair<Column>[]): void {
    const { impact, steps } = this.#writing
    const retyped = pairs.filter(
      pair => impact.isRetyped(pair) && !this.#inherited.has(pair.after.name),
    )
    const changes = retyped.map(pair => {
      const change = retyping(this.#table, pair, this.#writing)
      if (change.hasUsing && this.#now(pair.before).default) {
        // The defaults of the tables that inherit it would be converted too.
        this.#step('columns', this.#table, pair.before, 'DROP DEFAULT')
        this.#state.set(pair.before.name, { ...pair.before, default: null })
      }
      return change
    })
    // While the table is rewritten anyway, NOT NULL costs nothing more.
    const isRewritten = retyped.some(pair => impact.isConverted(pair))
    const required = pairs.filter(
      ({ before, after }) => isRewritten && after.isNotNull && !before.isNotNull,
    )
    for (const { before } of required)
      this.#state.set(before.name, { ...this.#now(before), isNotNull: true })
    const actions = [
      ...changes.map(change => change.action),
      ...required.map(({ after }) => alter(after, 'SET NOT NULL')),
    ]
    const warnings = [
      ...changes.flatMap(change => change.warnings),
      ...required.map(({ after }) => this.#nullWarning(after)),
    ]
    steps.add('columns', alterTable(this.#table, ...actions), { warnings })

    // Its default may have gone with its parent's.
    for (const pair of pairs.filter(one => impact.isRetyped(one) && !retyped.includes(one))) {
      this.#state.set(pair.before.name, {
        ...this.#now(pair.before),
        default: pair.before.default && { text: '', sql: '' },
      })
    }
  }

  #drop(remade: readonly Column[]): void {
    const { steps, impact, surroundings } = this.#writing
    const table = this.#table
    const action = ({ name }: Column): string => `DROP COLUMN ${quoteName(name)}`
    const reason = 'A generated column cannot be changed in place, so it is made again.'
    const own = remade.filter(column => !this.#inherited.has(column.name))
    steps.add('drop keys', alterTable(table, ...own.map(action)), { reason })

    // A generated column may use the others, so it goes before they change.
    for (const column of droppedColumns(this.#pair)) {
      const along = table.parts.filter(
        part => impact.isStale(part, impact.lost) && part.columns.includes(column.name),
      )
      const warnings = [
        `Deletes the values of ${table.name}.${column.name}.`,
        ...along.map(part => `Takes ${part.name} along, which uses ${column.name}.`),
        ...surroundings.routines.warnings(column.name, table),
      ]
      steps.add(
        column.generated ? 'drop keys' : 'columns',
        alterTable(this.#only, action(column)),
        { warnings },
      )
    }
  }

  #add(columns: readonly Column[], serials: ReadonlyMap<string, string>): void {
    const { steps, surroundings } = this.#writing
    const table = this.#table
    const ordered = columns.toSorted(
      (a, b) => Number(a.generated !== null) - Number(b.generated !== null),
    )
    const warnings = columns.filter(isUnfilled).map(({ name }) => {
      return dependsOnData(`${table.name} has rows, as ${name} is NOT NULL and has no default`)
    })
    const actions = ordered.map(column => `ADD COLUMN ${columnSql(table, column, serials)}`)
    steps.add('columns', alterTable(table, ...actions), { warnings })
    for (const column of columns) {
      steps.add('columns', columnComment(table, column, null))
      steps.add('columns', surroundings.settings.columns[columnId(table.id, column.name)] ?? [])
    }
  }

  #alter(before: Column, after: Column): void {
    const { steps, impact } = this.#writing
    const table = this.#table
    if (before.default?.text !== after.default?.text) {
      // What it calls may have had to go, and is back only later.
      const isLate = after.default && impact.stale.has(defaultId(table.id, after.name))
      const action = after.default ? `SET DEFAULT ${after.default.sql}` : 'DROP DEFAULT'
      this.#step(isLate ? 'parts' : 'columns', this.#only, after, action)
    }
    if (before.generated && after.generated && before.generated.text !== after.generated.text) {
      this.#step('columns', table, after, `SET EXPRESSION AS (${after.generated.sql})`)
    }
    if (before.isNotNull && !after.isNotNull) {
      const isHeld = this.#pair.before.parts.some(part => {
        return (
          impact.lingering.has(`${part.id}`) &&
          part.kind === 'primary key' &&
          part.columns.includes(after.name)
        )
      })
      this.#step(isHeld ? 'late keys' : 'columns', this.#only, after, 'DROP NOT NULL')
    }
    if (!before.isNotNull && after.isNotNull)
      this.#require(after, !before.identity && after.identity !== null)
    this.#alterIdentity(before, after)
    steps.add('columns', columnComment(table, after, before.comment))
  }

  #nullWarning({ name }: Column): string {
    return dependsOnData(`${this.#table.name}.${name} holds a null`)
  }

  /** SET NOT NULL reads the table under its lock, unless a valid check has proved it already. */
  #require(column: Column, isNeededAtOnce: boolean): void {
    const { steps, names } = this.#writing
    const table = this.#table
    const warnings = [this.#nullWarning(column)]
    const required = alterTable(table, alter(column, 'SET NOT NULL'))
    if (isNeededAtOnce) {
      steps.add('columns', required, { warnings })
      return
    }
    const check = quoteName(
      names.take(table.schema, fitted([table.name, column.name], 'not_null_check')),
    )
    const definition = `CHECK (${quoteName(column.name)} IS NOT NULL) NOT VALID`
    const reason = `Once this is validated, ${column.name} can be made NOT NULL without a long lock.`
    steps.add('parts', alterTable(table, `ADD CONSTRAINT ${check} ${definition}`), { reason })
    steps.add('validate', alterTable(table, `VALIDATE CONSTRAINT ${check}`), { warnings })
    steps.add('set not null', [...required, ...alterTable(table, `DROP CONSTRAINT ${check}`)])
  }

  #alterIdentity(before: Column, after: Column): void {
    const { steps } = this.#writing
    const table = this.#table
    if (!after.identity || !after.sequence) return
    if (!before.identity || !before.sequence) {
      this.#step('columns', table, after, `ADD ${identitySql(table, after, after.sequence)}`)
      return
    }
    if (before.identity !== after.identity) {
      this.#step('columns', table, after, `SET GENERATED ${after.identity.toUpperCase()}`)
    }
    steps.add('columns', alterSequence({ before: before.sequence, after: after.sequence }, true))
  }
}
