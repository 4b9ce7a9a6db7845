// The steps for the columns of a table that exists.
import { quoteName } from '../../../common/quote.js'
import { fitted } from '../../ddl/usual-names.js'
import { columnId, defaultId } from '../dependents/graph.js'
import { byName } from '../names.js'
import { changesPlace, columnPairs, droppedColumns, type Pair } from '../pairs.js'
import type { Column, Named, Table } from '../shapes.js'
import { dependsOnData, type Stage } from '../steps.js'
import {
  alterColumn,
  alterTable,
  columnComment,
  columnSql,
  dropConstraint,
  identitySql,
} from './clauses.js'
import { type Retyping, retyping } from './retype.js'
import { alterSequence, takeOver } from './sequences.js'
import { unseenBlocking, type Writing } from './writing.js'

/** For columns that a table with rows gets. */
export function fillWarnings(table: Named, columns: readonly Column[]): string[] {
  return columns.flatMap(({ name, isNotNull, default: fallback, identity, generated, type }) => {
    const domains = type.dimensions === 0 ? type.domains : []
    const isFilled = fallback || identity || generated || domains.some(domain => domain.default)
    if (isFilled || !(isNotNull || domains.some(domain => domain.isNotNull))) return []
    return dependsOnData(`${table.name} has rows, as ${name} is NOT NULL and has no default`)
  })
}

export function dropWarnings(table: Table, { name }: Column, writing: Writing): string[] {
  const along = table.parts.filter(
    part => writing.impact.isLost(part) && part.columns.includes(name),
  )
  return [
    `Deletes the values of ${table.name}.${name}.`,
    ...along.map(part => `Takes ${part.name} along, which uses ${name}.`),
    ...writing.surroundings.routines.warnings(name, table),
  ]
}

export function nullWarning(table: Named, { name }: Column): string {
  return dependsOnData(`${table.name}.${name} holds a null`)
}

export function becomesRequired({ before, after }: Pair<Column>): boolean {
  return after.isNotNull && !before.isNotNull
}

function dropColumn({ name }: Column): string {
  return `DROP COLUMN ${quoteName(name)}`
}

export class ColumnWriter {
  readonly #pair: Pair<Table>
  readonly #table: Table
  /** The table without those that inherit from it, which have models of their own. */
  readonly #only: Pick<Named, 'sql'>
  /** Its parents' columns as they will be. What happens to those happens here by itself. */
  readonly #inherited: ReadonlyMap<string, Column>
  readonly #writing: Writing
  /** The columns whose defaults the steps so far have dropped. */
  readonly #withoutDefault = new Set<string>()

  constructor(pair: Pair<Table>, writing: Writing) {
    const { before, after } = pair
    const hasHeirs = !before.partitionKey && writing.impact.family.descendants(before).length > 0
    this.#pair = pair
    this.#table = after
    this.#only = { sql: hasHeirs ? `ONLY ${after.sql}` : after.sql }
    this.#inherited = byName(changesPlace(pair) ? [] : writing.family.inheritedColumns(after))
    this.#writing = writing
  }

  write(): void {
    const { impact } = this.#writing
    const isRemade = ({ after }: Pair<Column>): boolean =>
      after.generated !== null && impact.stale.has(columnId(this.#table.id, after.name))
    const pairs = columnPairs(this.#pair)
    const staying = pairs.filter(pair => !isRemade(pair))
    const continued = new Set(staying.map(pair => pair.after))
    const retyped = staying.filter(pair => impact.isRetyped(pair) && this.#isOwn(pair.after))
    // While the table is rewritten anyway, NOT NULL costs nothing more.
    const isRewritten = retyped.some(pair => impact.isConverted(pair))

    for (const pair of staying) this.#release(pair)
    this.#retype(retyped, isRewritten ? staying.filter(becomesRequired) : [])
    this.#drop(pairs.filter(isRemade).map(pair => pair.before))
    this.#add(this.#table.columns.filter(column => !continued.has(column)))
    for (const pair of staying) {
      this.#alterDefault(pair)
      if (!isRewritten && becomesRequired(pair)) this.#require(pair)
      this.#alterRest(pair)
    }
  }

  #isOwn({ name }: Column): boolean {
    return !this.#inherited.has(name)
  }

  #step(stage: Stage, table: Pick<Named, 'sql'>, column: Column, action: string): void {
    this.#writing.steps.add(stage, alterTable(table, alterColumn(column, action)))
  }

  #hasStaleDefault({ name }: Column): boolean {
    return this.#writing.impact.stale.has(defaultId(this.#table.id, name))
  }

  #dropDefault(stage: Stage, table: Pick<Named, 'sql'>, column: Column): void {
    if (!column.default || this.#withoutDefault.has(column.name)) return
    this.#step(stage, table, column, 'DROP DEFAULT')
    this.#withoutDefault.add(column.name)
  }

  /** Takes off a column what would keep it, or another, from changing. */
  #release(pair: Pair<Column>): void {
    const { steps, impact } = this.#writing
    const { before, after } = pair
    const isLeftToParent = !this.#isOwn(before) && impact.isConverted(pair)
    if (this.#hasStaleDefault(before) || isLeftToParent)
      this.#dropDefault('drop parts', this.#only, before)
    if (before.generated && !after.generated && this.#isOwn(before)) {
      this.#step('drop parts', this.#table, before, 'DROP EXPRESSION')
    }
    if (!before.identity || after.identity) return
    if (after.sequence) {
      const lock = alterTable(this.#table, alterColumn(before, 'SET GENERATED ALWAYS'))
      const reason = 'This takes the lock, so that no row draws a value while the counter moves.'
      steps.add('drop parts', lock, { reason })
      steps.add('columns', takeOver(this.#table, before, after.sequence, this.#writing))
    }
    this.#step('columns', this.#table, before, 'DROP IDENTITY')
  }

  #retype(retyped: readonly Pair<Column>[], required: readonly Pair<Column>[]): void {
    const table = this.#table
    const changes = retyped.map((pair): Retyping => {
      const change = retyping(table, pair, this.#writing)
      // USING does not apply to the default.
      if (change.using) this.#dropDefault('columns', this.#only, pair.before)
      return change
    })
    const actions = [
      ...changes.map(change => change.action),
      ...required.map(({ after }) => alterColumn(after, 'SET NOT NULL')),
    ]
    const isRewritten = retyped.some(pair => this.#writing.impact.isConverted(pair))
    const warnings = [
      ...(isRewritten ? unseenBlocking(table, this.#writing) : []),
      ...changes.flatMap(change => change.warnings),
      ...required.map(({ after }) => nullWarning(table, after)),
    ]
    this.#writing.steps.add('columns', alterTable(table, ...actions), { warnings })
  }

  /** A generated column may use the others, so it goes before they change. */
  #drop(remade: readonly Column[]): void {
    const { steps } = this.#writing
    const own = remade.filter(column => this.#isOwn(column))
    const reason = 'This change cannot be made to a generated column, so it is added again below.'
    steps.add('drop generated', alterTable(this.#table, ...own.map(dropColumn)), { reason })
    for (const column of droppedColumns(this.#pair)) {
      const warnings = dropWarnings(this.#table, column, this.#writing)
      const statement = alterTable(this.#only, dropColumn(column))
      steps.add(column.generated ? 'drop generated' : 'columns', statement, { warnings })
    }
  }

  #add(columns: readonly Column[]): void {
    const { steps, surroundings, serials } = this.#writing
    const table = this.#table
    const own = columns.filter(column => this.#isOwn(column))
    const ordered = [...own.filter(one => !one.generated), ...own.filter(one => one.generated)]
    const actions = ordered.map(column => `ADD COLUMN ${columnSql(table, column, serials)}`)
    steps.add('columns', alterTable(table, ...actions), { warnings: fillWarnings(table, own) })
    for (const after of columns) {
      const given = this.#inherited.get(after.name)
      if (given) {
        this.#alterDefault({ before: given, after })
        if (becomesRequired({ before: given, after })) this.#require({ before: given, after })
      }
      steps.add('columns', columnComment(table, after))
      steps.add('columns', surroundings.settings.statements[columnId(table.id, after.name)] ?? [])
    }
  }

  #alterDefault({ before, after }: Pair<Column>): void {
    const current = this.#withoutDefault.has(before.name) ? null : before.default
    if (current?.text === after.default?.text) return
    const action = after.default ? `SET DEFAULT ${after.default.sql}` : 'DROP DEFAULT'
    // A function that it calls may have had to go, and is back only later.
    const isLate = after.default?.text.includes('(') && this.#hasStaleDefault(after)
    this.#step(isLate ? 'parts' : 'columns', this.#only, after, action)
  }

  /** SET NOT NULL reads the table under its lock, unless a valid check has proved it already. */
  #require({ before, after }: Pair<Column>): void {
    const { steps, names } = this.#writing
    const table = this.#table
    const warnings = [nullWarning(table, after)]
    const required = alterTable(table, alterColumn(after, 'SET NOT NULL'))
    const isNeededAtOnce = (after.identity && !before.identity) || changesPlace(this.#pair)
    if (isNeededAtOnce) {
      steps.add('columns', required, { warnings })
      return
    }
    const check = names.take(table.schema, fitted([table.name, after.name], 'not_null_check'))
    const definition = `CHECK (${quoteName(after.name)} IS NOT NULL) NOT VALID`
    const reason = `Once this is validated, ${after.name} can be made NOT NULL without a long lock.`
    steps.add('parts', alterTable(table, `ADD CONSTRAINT ${quoteName(check)} ${definition}`), {
      reason,
    })
    steps.add('validate', alterTable(table, `VALIDATE CONSTRAINT ${quoteName(check)}`), {
      warnings,
    })
    steps.add('set not null', [...required, ...dropConstraint(table, check)])
  }

  #alterRest({ before, after }: Pair<Column>): void {
    const { steps, impact } = this.#writing
    const table = this.#table
    if (after.generated && before.generated?.text !== after.generated.text) {
      this.#step('columns', table, after, `SET EXPRESSION AS (${after.generated.sql})`)
    }
    if (before.isNotNull && !after.isNotNull) {
      const key = this.#pair.before.parts.find(part => part.kind === 'primary key')
      const isHeld = key && impact.lingers(key) && key.columns.includes(after.name)
      this.#step(isHeld ? 'late keys' : 'columns', this.#only, after, 'DROP NOT NULL')
    }
    this.#alterCounter({ before, after })
    steps.add('columns', columnComment(table, after, before.comment))
  }

  #alterCounter({ before, after }: Pair<Column>): void {
    const { steps } = this.#writing
    const table = this.#table
    if (!after.sequence) return
    if (!before.identity) {
      if (after.identity) this.#step('columns', table, after, `ADD ${identitySql(table, after)}`)
      if (after.sequence.id === null)
        steps.add('columns', takeOver(table, before, after.sequence, this.#writing))
    } else if (after.identity && before.sequence) {
      const mode = `SET GENERATED ${after.identity.toUpperCase()}`
      if (before.identity !== after.identity) this.#step('columns', table, after, mode)
      steps.add('columns', alterSequence({ before: before.sequence, after: after.sequence }, true))
    }
  }
}
