// The issues of a JSON column's own schema, as those of the body.
import { BuildError } from '../common/errors.js'
import { IS_ASYNC, runSchema } from '../types/checked-json.js'
import { jsonCodec } from '../types/codecs/json.js'
import { pathOf, type SchemaIssue, type StandardSchema } from '../types/standard-schema.js'
import type { Issues, Path } from './issues.js'

function partAt(json: unknown, path: Path): unknown {
  return path.reduce((part, key) => Reflect.get(Object(part), key), json)
}

function quotes(message: string, json: unknown): boolean {
  if (typeof json === 'object' && json !== null) {
    return Object.values(json).some(part => quotes(message, part))
  }
  const text = typeof json === 'string' || typeof json === 'number' ? `${json}`.trim() : ''
  return text !== '' && message.includes(text.toLowerCase())
}

/** Some libraries quote what they got, which may have been transformed on its way. */
function messageOf(issue: SchemaIssue, json: unknown): string {
  const given = [partAt(json, pathOf(issue)), Reflect.get(issue, 'input')]
  const isQuoting = quotes(issue.message.toLowerCase(), given)
  return isQuoting ? 'The value does not fit its schema.' : issue.message
}

export function readBySchema(
  schema: StandardSchema,
  json: unknown,
  path: Path,
  issues: Issues,
): unknown {
  // This refuses what nests too deeply, before a recursive schema follows it.
  jsonCodec.encode(json)
  const result = runSchema(schema, json)
  if (!result) throw new BuildError(`For the field ${path[0]}, ${IS_ASYNC}.`)
  if (!result.issues) return result.value
  for (const issue of result.issues) {
    if (!issues.isFull) issues.add([...path, ...pathOf(issue)], messageOf(issue, json))
  }
  return undefined
}
