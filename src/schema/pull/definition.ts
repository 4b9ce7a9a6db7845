// The parts in a model's `defineTable`.
import type { BoundBlueprint } from '../../model/table/blueprint.js'
import type { LiveColumn, LiveTable } from '../catalog/shapes.js'
import { boundOf, partitionKeyOf } from '../live/partitions.js'
import { stringIn } from '../live/printed-sql.js'
import { chosenNotNullName, type LiveRule, settingsIn } from '../live/rules.js'
import { callCode, linesCode, listCode, objectCode, sqlCode, stringCode } from './code.js'
import type { Need } from './needs.js'
import type { PulledSchema } from './pulled-schema.js'
import { primaryKeyOf, type RuleWriter, settingsCode } from './rules.js'

/** The catalogs of what models cannot declare, and a column's type has not been warned of. */
const HAND_WRITTEN = /^pg_(?:proc|operator|opclass|ts_config|ts_dict|am)$/

function valueCode(text: string): string {
  const string = stringIn(text)
  if (string && string.type === undefined) return stringCode(string.value)
  if (text === 'NULL') return 'null'
  return /^(?:true|false|\d{1,15})$/.test(text) ? text : sqlCode(text)
}

function boundCode(bound: BoundBlueprint): string {
  const listOf = (values: readonly string[]): string => `[${values.map(valueCode).join(', ')}]`
  const endOf = (values: readonly string[]): string =>
    values.length === 1 ? values.map(valueCode).join() : listOf(values)
  switch (bound.kind) {
    case 'range':
      return `{ from: ${endOf(bound.from)}, to: ${endOf(bound.to)} }`
    case 'list':
      return `{ in: ${listOf(bound.values)} }`
    case 'hash':
      return `{ modulus: ${bound.modulus}, remainder: ${bound.remainder} }`
    case 'default':
      return "'default'"
  }
}

function warnOfOwnColumns(schema: PulledSchema, parent: LiveTable, partition: LiveTable): void {
  const inherited = new Map(parent.columns.map(column => [column.name, column]))
  for (const { name, isNotNull, expression, comment } of partition.columns) {
    const given = inherited.get(name)
    const hasOwnComment = comment !== null && comment !== given?.comment
    if (isNotNull === given?.isNotNull && expression === given.expression && !hasOwnComment)
      continue
    schema.warnings.add(
      `${partition.name}.${name} has another NOT NULL, default or comment than in ${parent.name}, ` +
        'which a model cannot declare for a partition.',
    )
  }
}

/** What a table and a partition can both have. */
export function relationParts(
  schema: PulledSchema,
  writer: RuleWriter,
  table: LiveTable,
  rules: readonly LiveRule[],
): string[] {
  const key = partitionKeyOf(table)
  const keys = key?.keys.map(part => writer.keyCode(part)) ?? []
  const storage = settingsCode(settingsIn(table.storage))
  const partitions = schema.partitionsOf(table).map(partition => {
    warnOfOwnColumns(schema, table, partition)
    const { name } = partition
    const parts = relationParts(schema, writer, partition, writer.rulesOf(partition))
    return callCode(
      't.partition',
      partition.schema === table.schema ? stringCode(name) : listCode([partition.schema, name]),
      boundCode(boundOf(partition)),
      parts.length > 0 && linesCode(parts),
    )
  })
  const parts = [
    table.comment && callCode('t.comment', stringCode(table.comment)),
    table.isUnlogged && 't.unlogged()',
    storage && callCode('t.with', storage),
    ...rules.map(rule => writer.ruleCode(table, rule)),
    key && callCode('t.partitionBy', stringCode(key.strategy), ...keys),
    ...partitions,
  ]
  return parts.filter(part => typeof part === 'string')
}

function notNullPart(writer: RuleWriter, table: LiveTable, column: LiveColumn): string[] {
  const { name, own, domains, dimensions } = column
  const chosenName = chosenNotNullName(column)
  const isImplied = column.identity !== null || primaryKeyOf(table).includes(name)
  const isInDomain =
    domains.some(domain => domain.isNotNull) && (dimensions === 0 || own.dimensions === 0)
  if (!chosenName && !(own.isNotNull && isInDomain && !isImplied)) return []
  return [callCode('t.notNull', writer.columnsCode([name]), chosenName && stringCode(chosenName))]
}

/** What only a table itself can have. */
export function tableParts(schema: PulledSchema, writer: RuleWriter, table: LiveTable): string[] {
  const parents = table.parents.flatMap(id => schema.tables.get(id)?.className ?? [])
  return [
    ...(parents.length > 0 ? [callCode('t.inherits', ...parents)] : []),
    ...table.columns.flatMap(column => notNullPart(writer, table, column)),
    ...schema.sequencesOwnedBy(table).map(sequence => {
      const column = writer.columnsCode(sequence.owner ? [sequence.owner.column] : [])
      return callCode('t.owns', schema.declarations.ofSequence(sequence), column)
    }),
  ]
}

/** `mentioned` are the variables that the rest of the class reads. */
export function needParts(
  schema: PulledSchema,
  needs: readonly Need[],
  mentioned: ReadonlySet<string>,
): string[] {
  for (const { catalog, description, extension } of needs) {
    if (extension !== null || !HAND_WRITTEN.test(catalog)) continue
    schema.warnings.add(
      `The tables use the ${description}, which a model cannot declare. ` +
        'It has to exist before DDL from these models can run.',
    )
  }
  const extensions = [...new Set(needs.flatMap(need => need.extension ?? []))].sort().map(name => {
    const place = schema.extensionSchema(name)
    return callCode(
      't.extension',
      stringCode(name),
      objectCode({ schema: place && stringCode(place) }),
    )
  })
  const constants = new Set(needs.flatMap(need => schema.constantFor(need) ?? []))
  const unmentioned = [...constants].filter(name => !mentioned.has(name)).sort()
  return unmentioned.length > 0 ? [...extensions, callCode('t.uses', ...unmentioned)] : extensions
}
