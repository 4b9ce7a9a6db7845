// JSON that a schema checks. What the schema gives is what is stored, so it has to read back.
import { BuildError } from '../common/errors.js'
import { describe, isSameValue } from '../common/js-values.js'
import { Mismatch, refuse } from './codecs/codec.js'
import { jsonCodec } from './codecs/json.js'
import { type AnyType, SqlType, type TypeDefinition } from './sql-type.js'
import { pathOf, type SchemaResult, type StandardSchema } from './standard-schema.js'

export const IS_ASYNC =
  'the schema is asynchronous, but rows cannot wait. Move its async checks elsewhere'

const DOES_NOT_READ_BACK =
  'what the schema gives would not read back, as it must be JSON that the schema leaves as it ' +
  'is. Move the transformation from the schema to .map()'

/** Gives nothing if the schema answers with a promise. */
export function runSchema(
  schema: StandardSchema,
  value: unknown,
): SchemaResult<unknown> | undefined {
  const result = schema['~standard'].validate(value)
  if (!('then' in result)) return result
  // Nobody waits for it, so its failure would end the process.
  result.then(undefined, () => {})
  return undefined
}

/** A schema's messages may quote the value, so an error tells only the place. */
function outputOf(schema: StandardSchema, value: unknown): unknown {
  const result = runSchema(schema, value) ?? refuse(IS_ASYNC)
  if (!result.issues) return result.value
  const path = result.issues.slice(0, 1).flatMap(pathOf).join('.')
  return refuse(`the JSON does not fit its schema${path && ` at ${path}`}`)
}

function storedText(schema: StandardSchema, output: unknown): string {
  try {
    const text = jsonCodec.encode(output)
    const again = jsonCodec.encode(outputOf(schema, JSON.parse(text)))
    if (again === text || isSameValue(JSON.parse(again), JSON.parse(text))) return text
  } catch (error) {
    if (!(error instanceof Mismatch)) throw error
    refuse(`${DOES_NOT_READ_BACK}, or mend the value: ${error.message}`)
  }
  return refuse(DOES_NOT_READ_BACK)
}

/** `json` or `jsonb`. Where it meets other types, a schema counts as a map. */
export function jsonDefinition(name: string, schema: StandardSchema | undefined): TypeDefinition {
  const plain: TypeDefinition = { name, kind: name, family: 'json', ...jsonCodec }
  if (schema === undefined) return plain
  if (typeof schema?.['~standard']?.validate !== 'function') {
    throw new BuildError(`pg.${name} takes a Standard Schema, but got ${describe(schema)}.`)
  }
  if (Reflect.get(schema, 'async') === true) throw new BuildError(`In pg.${name}, ${IS_ASYNC}.`)

  const unmapped: AnyType = new SqlType(plain)
  const encode = (value: unknown): string => storedText(schema, outputOf(schema, value))
  const decode = (text: string): unknown => outputOf(schema, jsonCodec.decode(text))
  return { ...plain, encode, decode, schema, isMapped: true, unmapped, maps: [decode] }
}
