// The models' tables as PostgreSQL sees them. They are built as temporary tables beside the real
// ones, so that their expressions can call what the migrations made.
import { groupBy } from '../../../common/group-by.js'
import { lookUp } from '../../../common/lookup.js'
import { quoteName } from '../../../common/quote.js'
import type { Runner } from '../../../driver/runner.js'
import type { ForeignKeyBlueprint, Rule } from '../../../model/table/blueprint.js'
import { readCatalog } from '../../catalog/read.js'
import type { LiveColumn, LiveTable } from '../../catalog/shapes.js'
import {
  boundSql,
  columnSql,
  definitionSql,
  isNotValid,
  partitionKeySql,
  words,
} from '../../ddl/clauses.js'
import { isIndex, rulesOf } from '../../ddl/relations.js'
import { withoutDefaults } from '../../ddl/sequences.js'
import type {
  ColumnBlueprint,
  PartitionBlueprint,
  RelationBlueprint,
  TableBlueprint,
} from '../../ddl/shapes.js'
import { usualName } from '../../ddl/usual-names.js'
import { columnOf, constraintPart, foreignKeyPart, indexPart, verbatim } from '../actual.js'
import { byName, type SearchPath, sibling } from '../names.js'
import type { Column, DeclaredTable, Expression, Named, Part, Sequence } from '../shapes.js'
import { TABLES_AT_ONCE } from '../steps.js'
import { declaredSequence } from './objects.js'
import { build, tryOut } from './trial.js'

/** A temporary table cannot point to another kind, and a foreign key has nothing to normalise. */
function isForeignKey(rule: Rule): boolean {
  return rule.kind === 'foreign key' || (rule.kind === 'raw' && /^FOREIGN\b/i.test(rule.definition))
}

function declaredForeignKey(key: ForeignKeyBlueprint, path: SearchPath): Part {
  const { name = '', onUpdate = 'no action', onDelete = 'no action', setColumns = [] } = key
  const facts = {
    name,
    onUpdate,
    onDelete,
    columns: [...key.columns],
    keys: [...key.keys],
    setColumns: [...setColumns],
    isMatchFull: Boolean(key.isMatchFull),
    isDeferrable: key.deferral !== undefined,
    isDeferred: key.deferral === 'deferred',
    isValid: !key.isNotValid,
    isInherited: false,
    comment: key.comment || null,
  }
  return foreignKeyPart(null, facts, path.resolve(key.target))
}

function written(text: string | null | undefined, sql: string | undefined): Expression | null {
  return text === null || text === undefined || sql === undefined ? null : { text, sql }
}

function declaredColumn(
  declared: ColumnBlueprint,
  live: LiveColumn,
  table: Named,
  path: SearchPath,
): Column {
  const { name, identity, serial, notNullName } = declared
  const type = live.base.name === 'int2' || live.base.name === 'int4' ? live.base.name : 'int8'
  const counter: Sequence | undefined = identity && {
    ...(identity.name === undefined ? { ...table, name: '' } : sibling(table, identity.name)),
    id: null,
    type,
    owner: { table, column: name },
    comment: null,
    counting: withoutDefaults(identity, type),
  }
  const column = columnOf(live, counter ?? (serial ? declaredSequence(serial, path) : null))
  return {
    ...column,
    notNullName,
    default: serial
      ? verbatim(`${declared.default}`)
      : written(column.default?.text, declared.default),
    generated: written(column.generated?.text, declared.generated),
    comment: declared.comment || null,
  }
}

class Workshop {
  readonly #path: SearchPath
  /** Names of their own, as those of indexes in different schemas could collide here. */
  readonly #aliases = new Map<Rule | PartitionBlueprint, string>()

  constructor(path: SearchPath) {
    this.#path = path
  }

  statementsFor(table: TableBlueprint): string[] {
    const columns = table.columns.map(column => {
      const identity = column.identity && { ...column.identity, name: undefined }
      return columnSql({ ...column, identity, default: column.serial ? undefined : column.default })
    })
    return this.#create(table, table.name, `(${columns.join(', ')})`)
  }

  /** The table, and then its partitions. */
  read(table: TableBlueprint, built: ReadonlyMap<string, LiveTable>): DeclaredTable[] {
    const live = lookUp(built, table.name)
    const name = this.#path.resolve(table)
    const liveColumns = byName(live.columns)
    const columns = table.columns.map(column => {
      return declaredColumn(column, lookUp(liveColumns, column.name), name, this.#path)
    })
    const own = {
      ...this.#relation(table, live, table.isWhole),
      columns,
      parents: (table.inherits ?? []).map(parent => this.#path.resolve(parent)),
      openDefaults: table.columns.flatMap(one => (one.hasUnknownDefault ? one.name : [])),
    }
    return [own, ...this.#partitions(table, own, built)]
  }

  #alias(of: Rule | PartitionBlueprint): string {
    const alias = this.#aliases.get(of) ?? `tusq_trial_${this.#aliases.size}`
    this.#aliases.set(of, alias)
    return alias
  }

  #create(relation: RelationBlueprint, name: string, body: string): string[] {
    const table = `pg_temp.${quoteName(name)}`
    const key = relation.partitionBy && partitionKeySql(relation.partitionBy)
    const rules = rulesOf(relation).filter(rule => !isForeignKey(rule))
    return [
      words('CREATE TABLE', table, body, key),
      ...rules.map(rule => {
        const [alias, definition] = [this.#alias(rule), definitionSql(rule)]
        return isIndex(rule)
          ? `CREATE ${rule.kind} ${alias} ON ${table} ${definition}`
          : `ALTER TABLE ${table} ADD CONSTRAINT ${alias} ${definition}`
      }),
      ...relation.partitions.flatMap(partition => {
        const place = `PARTITION OF ${table} ${boundSql(partition.bound)}`
        return this.#create(partition, this.#alias(partition), place)
      }),
    ]
  }

  #relation(relation: RelationBlueprint, live: LiveTable, isWhole: boolean): DeclaredTable {
    const { partitionBy, storage = {} } = relation
    const built = byName([
      ...[...live.keyConstraints, ...live.checks].map(constraintPart),
      ...live.indexes.map(indexPart),
    ])
    return {
      ...this.#path.resolve(relation),
      id: null,
      isWhole,
      columns: [],
      openDefaults: [],
      parents: [],
      bound: null,
      parts: rulesOf(relation).map(rule => {
        const part = this.#part(rule, built.get(this.#alias(rule)))
        return { ...part, nameOn: table => usualName(table, rule) }
      }),
      partitionKey: written(live.partitionKey, partitionBy && partitionKeySql(partitionBy)),
      isUnlogged: Boolean(relation.isUnlogged),
      storage,
      comment: relation.comment || null,
    }
  }

  #part(rule: Rule, built: Part | undefined): Part {
    if (rule.kind === 'foreign key') return declaredForeignKey(rule, this.#path)
    const [, sql = '', notValid] = /^(.*?)(\s+NOT\s+VALID)?$/is.exec(definitionSql(rule)) ?? []
    return {
      id: null,
      name: rule.name ?? '',
      reference: null,
      isInherited: false,
      kind: built?.kind ?? 'foreign key',
      definition: { text: built?.definition.text ?? sql, sql },
      columns: built?.columns ?? [],
      index: built?.index ? { ...built.index, id: null } : null,
      isValid: !notValid && !isNotValid(rule),
      comment: rule.comment || null,
    }
  }

  #partitions(
    { partitions }: RelationBlueprint,
    parent: DeclaredTable,
    built: ReadonlyMap<string, LiveTable>,
  ): DeclaredTable[] {
    return partitions.flatMap(partition => {
      const live = lookUp(built, this.#alias(partition))
      const own = {
        ...this.#relation(partition, live, parent.isWhole),
        parents: [parent],
        bound: written(live.partitionBound, boundSql(partition.bound)),
      }
      return [own, ...this.#partitions(partition, own, built)]
    })
  }
}

export async function declaredTables(
  db: Runner,
  tables: readonly TableBlueprint[],
  path: SearchPath,
): Promise<DeclaredTable[]> {
  // Tables of one name go in different rounds.
  const counts = new Map<string, number>()
  let position = 0
  const rounds = groupBy(tables, ({ name }) => {
    counts.set(name, (counts.get(name) ?? 0) + 1)
    return `${counts.get(name)} ${Math.floor(position++ / TABLES_AT_ONCE)}`
  })
  const declared = new Map<TableBlueprint, DeclaredTable[]>()
  for (const round of rounds.values()) {
    const workshop = new Workshop(path)
    const catalog = await tryOut(db, async tx => {
      for (const table of round) {
        await build(tx, `the model of ${table.name}`, workshop.statementsFor(table))
      }
      return readCatalog(tx, 'temporary')
    })
    const built = byName(catalog.tables)
    for (const table of round) declared.set(table, workshop.read(table, built))
  }
  return tables.flatMap(table => declared.get(table) ?? [])
}
