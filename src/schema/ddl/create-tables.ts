// The statements that create tables, with their partitions, indexes and comments.
import { quoteLiteral, quoteName } from '../../common/quote.js'
import { nameSql } from '../../model/names.js'
import type { IndexBlueprint, Rule } from '../../model/table/blueprint.js'
import {
  boundSql,
  columnSql,
  constraintSql,
  definitionSql,
  isNotValid,
  partitionKeySql,
  storageSql,
  words,
} from './clauses.js'
import { inCreationOrder } from './order.js'
import { isIndex, rulesOf, withPartitions } from './relations.js'
import type { ColumnBlueprint, RelationBlueprint, TableBlueprint } from './shapes.js'

export function commentOn(subject: string, comment: string | undefined): string[] {
  return comment ? [`COMMENT ON ${subject} IS ${quoteLiteral(comment)}`] : []
}

function createIndex(table: RelationBlueprint, index: IndexBlueprint): string {
  const name = index.name && quoteName(index.name)
  return words('CREATE', index.kind.toUpperCase(), name, 'ON', nameSql(table), definitionSql(index))
}

/**
 * A partition's come before its parent's, whose copies on it then get names that are free. Only
 * one that repeats a parent's comes after, as the parent would take it for its copy.
 */
function createIndexes(root: RelationBlueprint): string[] {
  const keyOf = (index: IndexBlueprint): string => `${index.kind} ${definitionSql(index)}`
  const repeats: string[] = []
  function visit(table: RelationBlueprint, above: readonly string[]): string[] {
    const isRepeat = (index: IndexBlueprint): boolean => above.includes(keyOf(index))
    repeats.push(...table.indexes.filter(isRepeat).map(index => createIndex(table, index)))
    const keys = [...above, ...table.indexes.map(keyOf)]
    const own = table.indexes.filter(index => !isRepeat(index))
    return [
      ...table.partitions.flatMap(partition => visit(partition, keys)),
      ...own.map(index => createIndex(table, index)),
    ]
  }
  return [...visit(root, []), ...repeats]
}

/**
 * The constraints that `CREATE TABLE` would not make as they are declared. It validates one that is
 * not valid, and makes one key of two that are alike. Raw SQL may name any other table.
 */
function addedLater({ constraints }: RelationBlueprint): Set<Rule> {
  const keys = new Set<string>()
  const later = constraints.filter(rule => {
    if (!('keys' in rule)) return rule.kind === 'raw' || isNotValid(rule)
    const key = definitionSql({ ...rule, kind: 'unique', storage: undefined })
    const isRepeat = keys.has(key)
    keys.add(key)
    return isRepeat && rule.name !== undefined
  })
  return new Set(later)
}

function listedConstraints(table: RelationBlueprint): Rule[] {
  const later = addedLater(table)
  return table.constraints.filter(rule => !later.has(rule))
}

function linesSql(lines: readonly string[]): string {
  return `(\n  ${lines.join(',\n  ')}\n)`
}

/** `body` is what stands between its name and its options. */
function createRelation(table: RelationBlueprint, body: string): string[] {
  const name = nameSql(table)
  const create = words(
    table.isUnlogged ? 'CREATE UNLOGGED TABLE' : 'CREATE TABLE',
    name,
    body,
    table.partitionBy && partitionKeySql(table.partitionBy),
    storageSql(table.storage),
  )
  const partitions = table.partitions.flatMap(partition => {
    const lines = listedConstraints(partition).map(constraintSql)
    const own = lines.length > 0 && linesSql(lines)
    return createRelation(partition, words('PARTITION OF', name, own, boundSql(partition.bound)))
  })
  return [create, ...partitions]
}

/** What a table gets of a parent's column: not its identity, nor its name for `NOT NULL`. */
function inheritedSql(column: ColumnBlueprint): string {
  return columnSql({ ...column, identity: undefined, notNullName: undefined })
}

function createTable(
  table: TableBlueprint,
  inlineKeys: readonly Rule[],
  inherited: readonly ColumnBlueprint[],
): string[] {
  const isBesideColumn = (rule: Rule): rule is IndexBlueprint =>
    'isOnColumn' in rule && rule.name === undefined
  const unique = new Set(table.constraints.filter(isBesideColumn).map(key => key.keys[0]?.column))
  const given = new Set(inherited.map(inheritedSql))
  const lines = [
    ...table.columns
      .filter(column => !given.has(columnSql(column)))
      .map(column => words(columnSql(column), unique.has(column.name) && 'UNIQUE')),
    ...listedConstraints(table)
      .filter(rule => !isBesideColumn(rule))
      .map(constraintSql),
    ...inlineKeys.map(constraintSql),
  ]
  const parents = table.inherits && `INHERITS (${table.inherits.map(nameSql).join(', ')})`
  return [
    ...createRelation(table, words(linesSql(lines), parents)),
    ...disinherit(table, inherited),
    ...createIndexes(table),
  ]
}

/** A child takes its parents' defaults, unless it is told not to. */
function disinherit(table: TableBlueprint, inherited: readonly ColumnBlueprint[]): string[] {
  const filled = new Set(inherited.flatMap(column => (column.default ? column.name : [])))
  return table.columns
    .filter(column => filled.has(column.name) && !column.default && !column.hasUnknownDefault)
    .map(({ name }) => `ALTER TABLE ${nameSql(table)} ALTER ${quoteName(name)} DROP DEFAULT`)
}

function commentsOf(table: RelationBlueprint): string[] {
  const ofRules = rulesOf(table).flatMap(rule => {
    const { name, comment } = rule
    if (name === undefined) return []
    const subject = isIndex(rule)
      ? `INDEX ${nameSql({ schema: table.schema, name })}`
      : `CONSTRAINT ${quoteName(name)} ON ${nameSql(table)}`
    return commentOn(subject, comment)
  })
  return [...commentOn(`TABLE ${nameSql(table)}`, table.comment), ...ofRules]
}

/** A foreign key comes last if its table is whole, or if it closes a circle. */
export function createTables(tables: readonly TableBlueprint[]): string[] {
  const byName = new Map(tables.map(table => [nameSql(table), table]))
  const pending = new Set(byName.keys())
  const lateConstraints: string[] = []
  const lateKeys: string[] = []

  const creations = inCreationOrder(tables).flatMap(table => {
    pending.delete(nameSql(table))
    const inlineKeys: Rule[] = table.foreignKeys.filter(key => {
      return !table.isWhole && !pending.has(nameSql(key.target))
    })
    for (const relation of withPartitions(table)) {
      const keys = relation.foreignKeys.filter(key => !inlineKeys.includes(key))
      for (const rule of [...addedLater(relation), ...keys]) {
        const late = /^\s*FOREIGN\b/i.test(definitionSql(rule)) ? lateKeys : lateConstraints
        late.push(`ALTER TABLE ${nameSql(relation)} ADD ${constraintSql(rule)}`)
      }
    }
    const parents = (table.inherits ?? []).flatMap(parent => byName.get(nameSql(parent)) ?? [])
    return createTable(
      table,
      inlineKeys,
      parents.flatMap(parent => parent.columns),
    )
  })

  const comments = tables.flatMap(table => [
    ...withPartitions(table).flatMap(commentsOf),
    ...table.columns.flatMap(({ name, comment }) => {
      return commentOn(`COLUMN ${nameSql(table)}.${quoteName(name)}`, comment)
    }),
  ])
  return [...creations, ...lateConstraints, ...lateKeys, ...comments]
}
