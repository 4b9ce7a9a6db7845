// Compares all that a table and its partitions have.
import { nameSql, type QualifiedName } from '../../model/names.js'
import type {
  BoundBlueprint,
  PartitionKeyBlueprint,
  TableSettings,
} from '../../model/table/blueprint.js'
import type { LiveTable } from '../catalog/shapes.js'
import { boundSql, partitionKeySql, storageSql, words } from '../ddl/clauses.js'
import { rulesOf } from '../ddl/relations.js'
import type { RelationBlueprint, TableBlueprint } from '../ddl/shapes.js'
import { boundOf, partitionKeyOf } from '../live/partitions.js'
import { impliedName, settingsIn } from '../live/rules.js'
import { compareColumns } from './columns.js'
import { type Description, Findings } from './findings.js'
import type { Lookup } from './lookup.js'
import { compareRules, inOneSpelling, keyExpressions, keyShape } from './rules.js'

function describeKey(
  key: PartitionKeyBlueprint | undefined,
  table: LiveTable,
): Description | undefined {
  if (!key) return undefined
  const shape = partitionKeySql({ ...key, keys: key.keys.map(part => keyShape(part, table)) })
  return { text: partitionKeySql(key), shape, expressions: keyExpressions(key.keys) }
}

/** `types` are those of the key's parts, where they are columns. */
function describeBound(bound: BoundBlueprint, types: readonly (string | undefined)[]): Description {
  const text = boundSql(bound)
  if (bound.kind !== 'range' && bound.kind !== 'list') return { text }
  const typed = (value: string, type: string | undefined): string => {
    if (/^(?:MIN|MAX)VALUE$/i.test(value)) return `'${value.toUpperCase()}'`
    return type ? `(${value})::${type}` : value.replace(/^'(-?[\d.]+)'$/, '$1')
  }
  const expressions =
    bound.kind === 'list'
      ? bound.values.map(value => typed(value, types[0]))
      : [bound.from, bound.to].flatMap(end => end.map((value, i) => typed(value, types[i])))
  return { text, shape: `${bound.kind} ${expressions.length}`, expressions }
}

function optionsText({ isUnlogged, inherits = [], storage }: TableSettings): string {
  const parents = inherits.length > 0 && `INHERITS (${inherits.map(nameSql).join(', ')})`
  return words(isUnlogged && 'UNLOGGED', parents, storageSql(inOneSpelling(storage)))
}

function compareOptions(
  findings: Findings,
  table: RelationBlueprint,
  live: LiveTable,
  lookup: Lookup,
): void {
  const found = (name: QualifiedName): QualifiedName => {
    const parent = lookup.table(name)
    return parent ? impliedName(parent) : name
  }
  const actual = {
    isUnlogged: live.isUnlogged,
    inherits: live.partitionBound === null ? lookup.parentsOf(live).map(impliedName) : [],
    storage: settingsIn(live.storage),
  }
  const declared = { ...table, inherits: table.inherits?.map(found) }
  findings.compare('wrong table options', optionsText(declared), optionsText(actual))
  const [ourKey, theirKey] = [table.partitionBy, partitionKeyOf(live)].map(key =>
    describeKey(key, live),
  )
  findings.compare('wrong table options', ourKey, theirKey)
  findings.compare('wrong comment', table.comment, live.comment)
}

/** A table that declares no partitions leaves them to something else, such as a nightly job. */
function comparePartitions(table: RelationBlueprint, live: LiveTable, lookup: Lookup): Findings[] {
  if (table.partitions.length === 0) return []
  const types = (partitionKeyOf(live)?.keys ?? []).map(key => {
    return live.columns.find(column => column.name === key.column)?.typeSql
  })
  const unmatched = new Set(lookup.partitionsOf(live))
  const declared = table.partitions.flatMap(partition => {
    const actual = lookup.table(partition)
    const findings = new Findings(partition, live.columns)
    if (!actual || !unmatched.delete(actual)) {
      findings.compare('missing partition', boundSql(partition.bound), undefined)
      return [findings]
    }
    const [ours, theirs] = [partition.bound, boundOf(actual)].map(bound =>
      describeBound(bound, types),
    )
    findings.compare('wrong partition', ours, theirs)
    return compareRelation(findings, partition, actual, lookup)
  })
  const undeclared = Array.from(unmatched, partition => {
    const findings = new Findings(impliedName(partition))
    findings.compare('undeclared partition', undefined, partition.partitionBound)
    return findings
  })
  return [...declared, ...undeclared]
}

function compareRelation(
  findings: Findings,
  table: RelationBlueprint,
  live: LiveTable,
  lookup: Lookup,
): Findings[] {
  compareOptions(findings, table, live, lookup)
  compareRules(findings, rulesOf(table), live, lookup)
  return [findings, ...comparePartitions(table, live, lookup)]
}

/** `name` is how the findings speak of it. */
export function compareTable(
  name: QualifiedName,
  table: TableBlueprint,
  live: LiveTable,
  lookup: Lookup,
): Findings[] {
  const findings = new Findings(name, live.columns)
  if (live.isView) {
    findings.compare('missing table', 'a table', 'a view')
    return [findings]
  }
  compareColumns(findings, table, live, lookup)
  return compareRelation(findings, table, live, lookup)
}
