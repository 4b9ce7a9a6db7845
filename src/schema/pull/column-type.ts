// A live column's type and default, as code.
import * as pg from '../../types/pg.js'
import { SqlType } from '../../types/sql-type.js'
import type { CatalogType, LiveColumn } from '../catalog/shapes.js'
import { callCode, objectCode, sqlCode, stringCode } from './code.js'

/** The `pg.*` types that are called just as the server calls them. */
const plainTypes = new Map(
  Object.entries(pg).flatMap(([name, type]) => {
    return type instanceof SqlType && type.name === name ? [[name, type] as const] : []
  }),
)

/** What the search path finds in `public` needs no schema, so that `withSchema` can move it. */
export function schemaCode({
  schema,
  isVisible,
}: Pick<CatalogType, 'schema' | 'isVisible'>): string | false {
  const isImplied = isVisible && (schema === 'public' || schema === 'pg_catalog')
  return !isImplied && stringCode(schema)
}

/** Nothing if tusq does not know the type. */
export function builtInCode({ base, sizes }: LiveColumn): string | undefined {
  const { name } = base
  if (base.schema !== 'pg_catalog' && name !== 'citext') return undefined
  if (name === 'json' || name === 'jsonb') return `pg.${name}()`
  if (name === 'varchar') return `pg.varchar(${sizes.join()})`
  if (name === 'bpchar') return `pg.char(${sizes.join()})`
  if (!plainTypes.has(name)) return undefined
  return sizes.length > 0 ? `pg.${name}.precision(${sizes.join(', ')})` : `pg.${name}`
}

export function customCode({ base, sizes }: LiveColumn): string {
  const modifiers = sizes.length > 0 && `[${sizes.join(', ')}]`
  const options = objectCode({ schema: schemaCode(base), modifiers })
  return callCode('pg.custom', stringCode(base.name), options)
}

/** The text of a constant, as the server prints one: `5`, `true` or `'it''s'::text`. */
function constantIn(expression: string): string | undefined {
  if (/^(?:\d+(?:\.\d+)?|true|false)$/.test(expression)) return expression
  const [, quoted] = /^'((?:[^']|'')*)'::(?:[\w .]|"[^"]*")+(?:\[\])?$/.exec(expression) ?? []
  return quoted?.replaceAll("''", "'")
}

function valueCode({ base, dimensions }: LiveColumn, text: string): string | undefined {
  if (dimensions > 0) return text === '{}' ? '[]' : undefined
  if (base.labels) return base.labels.includes(text) ? stringCode(text) : undefined
  if (base.schema !== 'pg_catalog') return undefined
  if (['text', 'varchar', 'bpchar', 'uuid'].includes(base.name)) return stringCode(text)
  if (base.name === 'bool') return /^(?:true|false)$/.test(text) ? text : undefined
  if (base.name.startsWith('json')) return text === '{}' || text === '[]' ? text : undefined
  if (/^int[248]$/.test(base.name)) return /^-?\d{1,15}$/.test(text) ? text : undefined
  if (!/^-?\d+(?:\.\d+)?$/.test(text)) return undefined
  if (base.name === 'numeric') return stringCode(text)
  return base.name.startsWith('float') ? text : undefined
}

const functionCodes = new Map([
  ['timestamptz now()', 'fn.now()'],
  ['timestamptz CURRENT_TIMESTAMP', 'fn.now()'],
  ['uuid gen_random_uuid()', 'fn.genRandomUuid()'],
])

/** The call that says where the column's value comes from, if not from the insert. */
export function defaultCode(column: LiveColumn): string {
  const { identity, expression, base, dimensions } = column
  if (identity === 'always') return '.identity({ always: true })'
  if (identity) return '.identity()'
  if (expression === null) return ''
  if (column.isGenerated) return `.generated(${sqlCode(expression)})`

  const typeName = dimensions === 0 ? base.name : ''
  // To a model, a serial column is the same as an identity.
  const isSerial = /^nextval\('[^']*'::regclass\)$/.test(expression) && /^int[248]$/.test(typeName)
  if (isSerial && column.isNotNull) return '.identity()'
  const constant = constantIn(expression)
  const code =
    constant === undefined
      ? functionCodes.get(`${typeName} ${expression}`)
      : valueCode(column, constant)
  return `.default(${code ?? sqlCode(expression)})`
}
