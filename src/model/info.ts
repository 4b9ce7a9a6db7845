// What a model class declares, read once and kept.
import { TableRef } from '../ast/expression.js'
import { columnNode } from '../ast/nodes.js'
import type { TableRelation } from '../ast/statement.js'
import { BuildError, TusqError } from '../common/errors.js'
import { Code } from '../common/generated-code.js'
import { describe, setOwn } from '../common/js-values.js'
import { quoteName } from '../common/quote.js'
import { exprClasses, make } from '../expr/expr.js'
import type { SourceDefinition } from '../expr/source.js'
import { type AnyType, notNull, SqlType } from '../types/sql-type.js'
import { ColumnBuilder, type ColumnDeclaration, type WriteMode } from './column.js'
import { isForeignModel, type TableDeclaration, tableOf } from './model.js'

export interface ColumnInfo {
  /** The property. */
  readonly key: string
  readonly name: string
  readonly quotedName: string
  /** How errors speak of it. */
  readonly label: string
  /** Nullable if the column is. */
  readonly type: AnyType
  readonly valueType: AnyType
  readonly mode: WriteMode
  readonly declaration: ColumnDeclaration
}

/** After this many queries on a model, generating code for it pays. */
const MANY_OPENINGS = 16

type Fields = Record<string, unknown>

export function snakeCase(key: string): string {
  return key
    .replace(/([\p{Ll}\d])(\p{Lu})/gu, '$1_$2')
    .replace(/(\p{Lu})(\p{Lu}\p{Ll})/gu, '$1_$2')
    .toLowerCase()
}

function writeMode(column: ColumnDeclaration): WriteMode {
  if (column.generated || column.identity === 'always') return 'generated'
  const isFilled = column.default || column.identity || column.serial || column.onInsert
  return isFilled || column.type.isNullable ? 'optional' : 'required'
}

function columnInfo(table: string, key: string, declaration: ColumnDeclaration): ColumnInfo {
  const { type, name = snakeCase(key), onInsert, onUpdate } = declaration
  const mode = writeMode(declaration)
  if (mode === 'generated' && (onInsert || onUpdate)) {
    throw new BuildError(`${table}.${key} is generated, so it takes no onInsert or onUpdate.`)
  }
  return {
    key,
    name,
    quotedName: quoteName(name),
    label: name === key ? `${table}.${name}` : `${table}.${name} [${key}]`,
    type,
    valueType: notNull(type),
    mode,
    declaration,
  }
}

function instantiate(model: unknown, table: string): Fields {
  try {
    return Reflect.construct(model as new () => Fields, [])
  } catch (error) {
    if (error instanceof TusqError || !(error instanceof TypeError)) throw error
    throw new BuildError(
      `A field of the model for ${table} failed: ${error.message}. ` +
        'Fields only declare columns, which are not null by default. ' +
        'Build expressions in a getter or a method.',
      { cause: error },
    )
  }
}

export class ModelInfo implements SourceDefinition {
  readonly alias: string
  readonly relation: TableRelation
  readonly columns: ColumnInfo[] = []
  readonly byKey = new Map<string, ColumnInfo>()
  /** The table that `this` refers to in a field's initialiser, such as a generated column's. */
  readonly ownTable: TableRef
  /** Holds the class's methods, and the fields that are not columns. */
  readonly #prototype: Fields
  #openCount = 0
  #generatedOpen: ((table: TableRef) => Fields) | undefined

  constructor(
    readonly modelClass: object,
    readonly table: TableDeclaration,
  ) {
    const { name, schema } = table
    this.alias = quoteName(name)
    this.relation = { kind: 'table', schema: schema && quoteName(schema), name: this.alias }
    this.ownTable = new TableRef(this.alias)

    const instance = instantiate(modelClass, name)
    this.#prototype = Object.create(Object.getPrototypeOf(instance))
    for (const [key, field] of Object.entries(instance)) this.#addField(key, field)
    this.#bind(instance, this.ownTable)
  }

  #addField(key: string, field: unknown): void {
    if (typeof field === 'function') {
      throw new BuildError(
        `${this.table.name}.${key} is a function in a field, which cannot follow the table into ` +
          'a query. Make it a method.',
      )
    }
    if (field instanceof SqlType) {
      throw new BuildError(`${this.table.name}.${key} is only a type. Put it in column(...).`)
    }
    if (!(field instanceof ColumnBuilder)) {
      setOwn(this.#prototype, key, field)
      return
    }
    const column = columnInfo(this.table.name, key, field.declaration)
    const twin = this.columns.find(other => other.name === column.name)
    if (twin) {
      throw new BuildError(
        `${twin.key} and ${key} are both the column ${column.name} of ${this.table.name}. ` +
          "Give one its own name: column(type, 'name').",
      )
    }
    this.columns.push(column)
    this.byKey.set(key, column)
  }

  #bind(view: Fields, table: TableRef): Fields {
    for (const { key, quotedName, label, valueType, type } of this.columns) {
      setOwn(view, key, make(columnNode(table, quotedName, label), valueType, type.isNullable))
    }
    return view
  }

  /** An instance whose columns belong to one appearance of the table. No initialiser runs. */
  open(table: TableRef): Fields {
    if (++this.#openCount === MANY_OPENINGS) this.#generatedOpen = this.#generateOpen()
    return this.#generatedOpen?.(table) ?? this.#bind(Object.create(this.#prototype), table)
  }

  /** An instance whose columns are those of `ownTable`. The caller states the model's type. */
  ownView<View = unknown>(): View {
    return this.open(this.ownTable) as View
  }

  /** What `#bind` does, written out for these columns. Every query starts with it. */
  #generateOpen(): ((table: TableRef) => Fields) | undefined {
    if (this.byKey.has('__proto__')) return undefined
    const code = new Code()
    const fields = this.columns.map(({ key, quotedName, label, valueType, type }) => {
      const node = `${code.constant(columnNode)}(table, ${code.constant(quotedName)}, ${code.constant(label)})`
      const expression = `new ${code.constant(exprClasses[type.family])}`
      return `this[${JSON.stringify(key)}] = ${expression}(${node}, ${code.constant(valueType)}, ${type.isNullable}, ${code.constant(make)})`
    })
    const View = code.evaluate<new (table: TableRef) => Fields>(
      `function (table) { ${fields.join('; ')} }`,
      this.alias,
    )
    if (!View) return undefined
    View.prototype = this.#prototype
    return table => new View(table)
  }

  /** The column with this property name. */
  column(key: string): ColumnInfo {
    const column = this.byKey.get(key)
    if (column) return column
    const keys = [...this.byKey.keys()].join(', ')
    throw new BuildError(`${this.table.name} has no key ${JSON.stringify(key)}. Its keys: ${keys}.`)
  }

  get primaryKey(): ColumnInfo[] {
    const declared = this.table.primaryKey?.map(key => this.column(key))
    return declared ?? this.columns.filter(column => column.declaration.isPrimaryKey)
  }
}

const infos = new WeakMap<object, ModelInfo>()

export function modelInfo(model: unknown): ModelInfo {
  const known = infos.get(model as object)
  if (known) return known
  const table = tableOf(model)
  if (!table && isForeignModel(model)) {
    throw new BuildError(
      'This model was made with another copy of tusq. Keep one version installed, and load it one ' +
        'way: with tsx, set "type": "module" in package.json.',
    )
  }
  if (!table) {
    throw new BuildError(`Expected a class that extends Model(...), but got ${describe(model)}.`)
  }
  const info = new ModelInfo(model as object, table)
  infos.set(model as object, info)
  return info
}
