import { BuildError } from '../common/errors.js'
import { describe, hasTag, isSameValue, setOwn } from '../common/js-values.js'
import { checkOptions } from '../common/option-checks.js'
import { aliasesOf } from '../model/aliases.js'
import { type ColumnInfo, type ModelInfo, modelInfo } from '../model/info.js'
import type { ModelClass, Table } from '../model/model.js'
import { writableColumn } from '../model/rows.js'
import type { ColumnValues, Insert, Update } from '../model/shapes.js'
import { withAliases } from '../render/reader.js'
import type { SchemaResult } from '../types/standard-schema.js'
import type { JsonBody } from './body-types.js'
import { readField } from './fields.js'
import { type Issue, Issues } from './issues.js'

/** A Standard Schema that turns a parsed JSON body into a row. It never answers with a promise. */
export interface RowSchema<Input, Output> {
  readonly '~standard': {
    readonly version: 1
    readonly vendor: 'tusq'
    readonly validate: (body: unknown) => SchemaResult<Output, Issue>
    readonly types?: { readonly input: Input; readonly output: Output } | undefined
  }
}

/** The keys that a body may have: all that can be written but those in `omit`, or those in `pick`. */
export type RowSchemaOptions<Omitted, Picked> =
  | { readonly omit?: readonly Omitted[]; readonly pick?: undefined }
  | { readonly pick: readonly Picked[]; readonly omit?: undefined }

type Chosen<Whole, Omitted, Picked> = {
  [K in keyof Whole as K extends Omitted ? never : K extends Picked ? K : never]: Whole[K]
} & {}

/** The schema for the chosen keys of `Whole`, which is an insert or an update of `M`. */
export type SchemaOf<M, Whole, Omitted, Picked> = RowSchema<
  JsonBody<M, Chosen<Whole, Omitted, Picked>>,
  Chosen<Whole, Omitted, Picked>
>

type Options = RowSchemaOptions<PropertyKey, PropertyKey>
type Owner = 'insertSchema' | 'updateSchema'

/** Reads bodies for some of a model's columns. */
class BodyReader {
  readonly #columns: readonly ColumnInfo[]
  /** The getters that are a second name for one of these columns. */
  readonly #aliases: readonly (readonly [alias: string, key: string])[]
  readonly #keysByName: ReadonlyMap<string, string>
  readonly #isInsert: boolean

  constructor(model: ModelInfo, options: Options, owner: Owner) {
    const aliases = new Map(aliasesOf(model.ownView()))
    this.#columns = chosenColumns(model, aliases, options, owner)
    const keys = this.#columns.map(column => column.key)
    this.#aliases = [...aliases].filter(([, key]) => keys.includes(key))
    this.#keysByName = new Map([...keys.map(key => [key, key] as const), ...this.#aliases])
    this.#isInsert = owner === 'insertSchema'
  }

  read(body: unknown): SchemaResult<unknown, Issue> {
    if (!body || !hasTag(body, 'Object')) {
      return { issues: [{ message: `Expected an object, but got ${describe(body)}.`, path: [] }] }
    }
    const issues = new Issues()
    const fields = this.#fieldsOf(body, issues)
    const row = {}
    for (const { key, type, mode } of this.#columns) {
      const [name, json] = fields.get(key) ?? []
      if (name !== undefined) setOwn(row, key, readField(type, json, [name], issues))
      else if (this.#isInsert && mode === 'required') issues.add([key], 'This field is required.')
    }
    return issues.list.length > 0
      ? { issues: issues.list }
      : { value: withAliases(row, this.#aliases) }
  }

  /** The body's own fields, by the keys of their columns. */
  #fieldsOf(body: object, issues: Issues): Map<string, [name: string, json: unknown]> {
    const fields = new Map<string, [string, unknown]>()
    for (const [name, json] of Object.entries(body)) {
      if (json === undefined) continue
      const key = this.#keysByName.get(name)
      const earlier = key === undefined ? undefined : fields.get(key)
      // An omitted column gets the same answer as no column, so a client cannot probe for them.
      if (key === undefined) issues.add([name], 'This field is not allowed.')
      else if (!earlier) fields.set(key, [name, json])
      else if (!isSameValue(earlier[1], json)) issues.add([name], `It differs from ${earlier[0]}.`)
    }
    return fields
  }
}

function chosenColumns(
  model: ModelInfo,
  aliases: ReadonlyMap<string, string>,
  options: Options,
  owner: Owner,
): ColumnInfo[] {
  checkOptions(options, ['omit', 'pick'], owner)
  const { omit, pick } = options
  const lists = [omit, pick].filter(list => list !== undefined)
  if (lists.length > 1 || !lists.every(Array.isArray)) {
    throw new BuildError(`${owner} takes one list of keys, as in { omit: ['id'] } or { pick }.`)
  }
  const keys = lists.flat().map(name => aliases.get(String(name)) ?? String(name))
  const named = keys.map(key => (pick ? writableColumn(model, key) : model.column(key)))
  return model.columns.filter(column => {
    return pick ? named.includes(column) : column.mode !== 'generated' && !named.includes(column)
  })
}

function rowSchema(model: ModelClass, options: Options, owner: Owner): RowSchema<unknown, unknown> {
  const reader = new BodyReader(modelInfo(model), options, owner)
  return { '~standard': { version: 1, vendor: 'tusq', validate: body => reader.read(body) } }
}

/**
 * A Standard Schema from a parsed JSON body to a row that can be inserted.
 * @example insertSchema(User, { omit: ['id', 'role'] })
 */
export function insertSchema<
  M extends Table,
  const Omitted extends keyof ColumnValues<M> = never,
  const Picked extends keyof Insert<M> = keyof Insert<M>,
>(
  model: ModelClass<M>,
  options?: RowSchemaOptions<Omitted, Picked>,
): SchemaOf<M, Insert<M>, NoInfer<Omitted>, NoInfer<Picked>>
export function insertSchema(
  model: ModelClass,
  options: Options = {},
): RowSchema<unknown, unknown> {
  return rowSchema(model, options, 'insertSchema')
}

/**
 * A Standard Schema from a parsed JSON body to the changes of an update. No field is required.
 * @example updateSchema(User, { pick: ['email', 'city'] })
 */
export function updateSchema<
  M extends Table,
  const Omitted extends keyof ColumnValues<M> = never,
  const Picked extends keyof Update<M> = keyof Update<M>,
>(
  model: ModelClass<M>,
  options?: RowSchemaOptions<Omitted, Picked>,
): SchemaOf<M, Update<M>, NoInfer<Omitted>, NoInfer<Picked>>
export function updateSchema(
  model: ModelClass,
  options: Options = {},
): RowSchema<unknown, unknown> {
  return rowSchema(model, options, 'updateSchema')
}
