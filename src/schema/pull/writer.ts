// Writes the source of a module of models.
import type { ForeignKeyBlueprint } from '../../model/table/blueprint.js'
import type { LiveTable } from '../catalog/shapes.js'
import type { LiveRule } from '../live/rules.js'
import {
  callCode,
  commentLines,
  functionCode,
  indented,
  linesCode,
  listCode,
  objectCode,
  schemaCode,
  stringCode,
  variablesIn,
} from './code.js'
import { needParts, relationParts, tableParts } from './definition.js'
import { fieldCode } from './fields.js'
import type { Need } from './needs.js'
import type { PulledSchema } from './pulled-schema.js'
import type { PulledTable } from './pulled-table.js'
import { hasUsualName, isToPrimaryKey, primaryKeyOf, RuleWriter } from './rules.js'

const IMPORTS = [
  'and',
  'column',
  'defineCollation',
  'defineDomain',
  'defineSequence',
  'defineTable',
  'fn',
  'Model',
  'not',
  'or',
  'pg',
  'sql',
]

/** The primary key, if marking its columns would give them in another order. */
function reorderedKey(table: LiveTable): string[] | undefined {
  const key = primaryKeyOf(table)
  const inTableOrder = table.columns.map(column => column.name).filter(name => key.includes(name))
  return key.every((name, position) => name === inTableOrder[position]) ? undefined : key
}

/** Whether it is a key that the columns' own methods say all about. */
function isPlainKey(table: LiveTable, { rule }: LiveRule): boolean {
  if (!('keys' in rule) || !hasUsualName(table, rule) || rule.comment || rule.deferral) return false
  if (rule.kind === 'foreign key') {
    return rule.columns.length === 1 && !rule.isMatchFull && !rule.isNotValid && !rule.setColumns
  }
  if (rule.include?.length || rule.storage || rule.nullsNotDistinct) return false
  return rule.kind === 'primary key' || (rule.kind === 'unique' && rule.keys.length === 1)
}

function referenceCode(key: ForeignKeyBlueprint, target: PulledTable): string {
  const { onDelete, onUpdate } = key
  const options = objectCode({
    onDelete: onDelete && stringCode(onDelete),
    onUpdate: onUpdate && stringCode(onUpdate),
  })
  const isImplied = !options && isToPrimaryKey(key, target)
  const property = !isImplied && stringCode(key.keys.map(name => target.keys.get(name)).join())
  return callCode('.references', `() => ${target.className}`, property, options)
}

function fieldLines(
  schema: PulledSchema,
  { table, keys }: PulledTable,
  writer: RuleWriter,
  plainKeys: readonly LiveRule[],
): string[] {
  const marked = reorderedKey(table) ? [] : primaryKeyOf(table)
  return table.columns.flatMap(column => {
    const marks = { keys: marked.includes(column.name) ? '.primaryKey()' : '', reference: '' }
    for (const live of plainKeys.filter(({ source }) => source.columns[0] === column.name)) {
      const { rule } = live
      const target = writer.targetOf(live)
      if (rule.kind === 'unique') marks.keys += '.unique()'
      if (rule.kind === 'foreign key' && target) marks.reference = referenceCode(rule, target)
    }
    const field = fieldCode(schema, table, column, `${keys.get(column.name)}`, marks)
    return [...commentLines(column.comment), field]
  })
}

function bodyCode(schema: PulledSchema, model: PulledTable, needs: readonly Need[]): string {
  const { table, className } = model
  const writer = new RuleWriter(schema, model)
  if (table.isView) return fieldLines(schema, model, writer, []).join('\n')

  const rules = writer.rulesOf(table)
  const plainKeys = rules.filter(rule => isPlainKey(table, rule))
  const otherRules = rules.filter(rule => !isPlainKey(table, rule))
  const fields = fieldLines(schema, model, writer, plainKeys).join('\n')
  const parts = [
    ...tableParts(schema, writer, table),
    ...relationParts(schema, writer, table, otherRules),
  ]
  const mentioned = schema.declarations.reachedFrom([fields, ...parts].join('\n'))
  const list = linesCode([...needParts(schema, needs, mentioned), ...parts])
  const definition = `static table = defineTable<${className}>(${functionCode(['row', 't'], list)})`
  return fields ? `${fields}\n\n${definition}` : definition
}

function classCode(schema: PulledSchema, model: PulledTable, needs: readonly Need[]): string {
  const { table, className, keys } = model
  const primaryKey = reorderedKey(table)?.map(name => `${keys.get(name)}`)
  const options = objectCode({
    schema: schemaCode(table),
    view: table.isView && 'true',
    primaryKey: primaryKey && listCode(primaryKey),
  })
  const base = callCode('Model', stringCode(table.name), options)
  const body = bodyCode(schema, model, needs)
  const braces = body ? `{\n${indented(body)}\n}` : '{}'
  return [
    ...commentLines(table.comment),
    `export class ${className} extends ${base} ${braces}`,
  ].join('\n')
}

export function moduleSource(schema: PulledSchema): string {
  const models = [...schema.tables.values()]
  const first = models.find(model => !model.table.isView)
  const classes = models.map(model => {
    const needs = schema.needsOf(model.table.id)
    return classCode(schema, model, model === first ? [...needs, ...schema.spareNeeds()] : needs)
  })
  schema.declareTheRest()
  const code = [schema.declarations.source(), ...classes].filter(Boolean).join('\n\n')
  if (code === '') return 'export {}\n'
  const used = variablesIn(code)
  return `import { ${IMPORTS.filter(name => used.has(name)).join(', ')} } from 'tusq'\n\n${code}\n`
}
