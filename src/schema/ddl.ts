// The CREATE statements for a set of models.
import { list } from '../ast/nodes.js'
import { BuildError } from '../common/errors.js'
import { oneOf } from '../common/option-checks.js'
import { quoteLiteral, quoteName, quoteQualified } from '../common/quote.js'
import { unsafe } from '../dsl/raw.js'
import { checkExpression, inferredOperand } from '../expr/operand.js'
import { Fragment } from '../expr/typed.js'
import type { ColumnInfo, ModelInfo } from '../model/info.js'
import { modelInfo } from '../model/info.js'
import type { ForeignKey } from '../model/model.js'
import type { Statement } from '../render/compiled.js'
import { renderForDdl } from '../render/render.js'
import { declarationOf, type EnumDefinition } from '../types/sql-type.js'
import { type Models, modelsOf } from './models.js'

const ACTIONS = ['no action', 'restrict', 'cascade', 'set null', 'set default'] as const

function tableName({ table }: ModelInfo): string {
  return quoteQualified(table.schema, table.name)
}

function columnList(columns: readonly ColumnInfo[]): string {
  return `(${columns.map(column => column.quotedName).join(', ')})`
}

function defaultSql(model: ModelInfo, column: ColumnInfo, value: unknown): string {
  const node =
    value instanceof Fragment ? value.node : inferredOperand(value, column.type, column.label)
  const isSimple = node.kind === 'value' || node.kind === 'call' || node.kind === 'keyword'
  return renderForDdl(isSimple ? node : list([node]), model.ownTable)
}

function generatedSql(model: ModelInfo, { declaration: { generated } }: ColumnInfo): string {
  const expression = typeof generated === 'function' ? generated() : generated
  const { node } =
    expression instanceof Fragment ? expression : checkExpression(expression, 'generated')
  return renderForDdl(list([node]), model.ownTable)
}

function columnSql(model: ModelInfo, column: ColumnInfo): string {
  const { identity, generated, isUnique, default: fallback } = column.declaration
  const parts = [
    column.quotedName,
    declarationOf(column.type),
    !column.type.isNullable && 'NOT NULL',
    identity && `GENERATED ${identity.toUpperCase()} AS IDENTITY`,
    generated && `GENERATED ALWAYS AS ${generatedSql(model, column)} STORED`,
    fallback?.value !== undefined && `DEFAULT ${defaultSql(model, column, fallback.value)}`,
    isUnique && 'UNIQUE',
  ]
  return parts.filter(Boolean).join(' ')
}

interface Reference {
  readonly target: ModelInfo
  readonly sql: string
}

function referenceOf(model: ModelInfo, key: ForeignKey): Reference {
  const target = modelInfo(key.references())
  const from = key.columns.map(name => model.column(name))
  const to = key.keys?.map(name => target.column(name)) ?? target.primaryKey
  if (to.length !== from.length) {
    throw new BuildError(
      `The foreign key ${columnList(from)} of ${model.table.name} does not match the primary key ` +
        `of ${target.table.name}. Name the columns that it points to.`,
    )
  }
  let sql = `FOREIGN KEY ${columnList(from)} REFERENCES ${tableName(target)} ${columnList(to)}`
  if (key.onUpdate) sql += ` ON UPDATE ${oneOf(key.onUpdate, ACTIONS, 'onUpdate').toUpperCase()}`
  if (key.onDelete) sql += ` ON DELETE ${oneOf(key.onDelete, ACTIONS, 'onDelete').toUpperCase()}`
  return { target, sql }
}

function referencesOf(model: ModelInfo): Reference[] {
  const ofColumns = model.columns.flatMap(({ key, declaration: { reference } }) => {
    return reference ? [{ ...reference, columns: [key] }] : []
  })
  return [...ofColumns, ...(model.table.foreignKeys ?? [])].map(key => referenceOf(model, key))
}

function createTable(model: ModelInfo, references: readonly Reference[]): string {
  const { primaryKey } = model
  const uniques = (model.table.unique ?? []).map(keys => keys.map(key => model.column(key)))
  const lines = [
    ...model.columns.map(column => columnSql(model, column)),
    ...(primaryKey.length > 0 ? [`PRIMARY KEY ${columnList(primaryKey)}`] : []),
    ...uniques.map(columns => `UNIQUE ${columnList(columns)}`),
    ...references.map(reference => reference.sql),
  ]
  return `CREATE TABLE ${tableName(model)} (\n  ${lines.join(',\n  ')}\n)`
}

/** Each table after those that it refers to. A foreign key that closes a cycle is added last. */
function createTables(models: readonly ModelInfo[]): string[] {
  const byName = new Map(models.map(model => [tableName(model), model]))
  const pending = new Map(models.map(model => [tableName(model), referencesOf(model)]))
  const tables: string[] = []
  const lateKeys: string[] = []

  while (pending.size > 0) {
    const isWaiting = (name: string, { target }: Reference): boolean =>
      tableName(target) !== name && pending.has(tableName(target))
    const ready = [...pending].filter(
      ([name, references]) => !references.some(key => isWaiting(name, key)),
    )
    for (const [name, references] of ready.length > 0 ? ready : [...pending].slice(0, 1)) {
      const late = references.filter(key => isWaiting(name, key))
      const model = byName.get(name) as ModelInfo
      tables.push(
        createTable(
          model,
          references.filter(key => !late.includes(key)),
        ),
      )
      lateKeys.push(...late.map(key => `ALTER TABLE ${name} ADD ${key.sql}`))
      pending.delete(name)
    }
  }
  return [...tables, ...lateKeys]
}

function enumsOf(models: readonly ModelInfo[]): EnumDefinition[] {
  const enums = new Map<string, EnumDefinition>()
  for (const { type, label } of models.flatMap(model => model.columns)) {
    const definition = type.definition.enum
    if (!definition) continue
    const name = quoteQualified(definition.schema, definition.name)
    const earlier = enums.get(name) ?? definition
    if (JSON.stringify(earlier.labels) !== JSON.stringify(definition.labels)) {
      throw new BuildError(
        `${label} gives the enum ${name} other labels than before. Share one pg.enum.`,
      )
    }
    enums.set(name, definition)
  }
  return [...enums.values()]
}

function createEnum({ schema, name, labels }: EnumDefinition): string {
  return `CREATE TYPE ${quoteQualified(schema, name)} AS ENUM (${labels.map(quoteLiteral).join(', ')})`
}

/** Of several models for one table, one has to have all the columns. */
function widestModels(models: readonly ModelInfo[]): ModelInfo[] {
  const widest = new Map<string, ModelInfo>()
  for (const model of models) {
    const other = widest.get(tableName(model)) ?? model
    const [wide, narrow] =
      other.columns.length >= model.columns.length ? [other, model] : [model, other]
    if (!narrow.columns.every(({ name }) => wide.columns.some(column => column.name === name))) {
      throw new BuildError(`Two models give ${tableName(model)} different columns. Pass just one.`)
    }
    widest.set(tableName(model), wide)
  }
  return [...widest.values()]
}

/**
 * The statements that create the schemas, enums and tables of some models, in an order that works.
 * Views are left out. Each statement's `render().sql` is its text, for a first migration.
 * @example await db.batch(createStatements([User, Order]))
 */
export function createStatements(models: Models): Statement[] {
  const tables = widestModels(modelsOf(models).filter(model => !model.table.view))
  const enums = enumsOf(tables)
  const schemas = new Set(
    [...enums, ...tables.map(model => model.table)].flatMap(({ schema }) => schema ?? []),
  )
  const statements = [
    ...Array.from(schemas, schema => `CREATE SCHEMA IF NOT EXISTS ${quoteName(schema)}`),
    ...enums.map(createEnum),
    ...createTables(tables),
  ]
  return statements.map(text => unsafe(text))
}
