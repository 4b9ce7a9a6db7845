import { BuildError } from '../common/errors.js'
import { describe, isBytes, isDate, isRecord } from '../common/js-values.js'
import { isCached } from '../dsl/cache.js'
import type { Rendered } from '../render/compiled.js'
import { layOut } from './layout.js'

/** A builder, raw SQL, or a cached statement with or without its arguments. */
export interface Renderable {
  render(): Rendered
}

/** Written here, because what `util.inspect` prints changes between versions of Node. */
function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value)
  if (typeof value === 'bigint') return `${value}n`
  if (isDate(value)) return value.toISOString()
  if (isBytes(value)) return `\\x${Buffer.from(value).toString('hex')}`
  if (Array.isArray(value)) return `[${value.map(show).join(', ')}]`
  if (!isRecord(value)) return String(value)
  if (typeof value.toJSON === 'function') return show(value.toJSON())
  const fields = Object.entries(value).map(
    ([key, field]) => `${JSON.stringify(key)}: ${show(field)}`,
  )
  return `{${fields.join(', ')}}`
}

function isRenderable(value: unknown): value is Renderable {
  return (
    isCached(value) ||
    (isRecord(value) && typeof value.render === 'function' && typeof value.compile === 'function')
  )
}

/**
 * A statement's SQL with a line for each clause, column and condition, and then its parameters.
 * It needs no database. Given a string, it lays that out.
 * @example console.log(formatSql(sql.select(User).where(u => u.age.gt(25))))
 */
export function formatSql(statement: Renderable | string): string {
  if (typeof statement === 'string') return layOut(statement)
  if (!isRenderable(statement)) {
    throw new BuildError(
      `formatSql takes a finished statement or a string, but got ${describe(statement)}.`,
    )
  }
  const { sql, params } = statement.render()
  const lines = params.map((value, index) => {
    const isName = isCached(statement) && typeof value === 'string' && /^:\S+$/.test(value)
    return `-- $${index + 1} = ${isName ? value : show(value)}`
  })
  return [layOut(sql), ...lines].join('\n')
}

/**
 * Makes the snapshots of vitest and Jest show a statement as `formatSql` does.
 * @example expect.addSnapshotSerializer(sqlSerializer)
 */
export const sqlSerializer = {
  test: (value: unknown): boolean => isRenderable(value),
  serialize: (value: unknown, _config?: unknown, indentation = ''): string =>
    isRenderable(value) ? formatSql(value).replaceAll('\n', `\n${indentation}`) : String(value),
}
