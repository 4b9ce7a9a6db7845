// `json()` says what the flat select says, in the forms that JSON has.
import type { Query } from 'tusq'
import { demand, fingerprint } from '../engine/compare.js'
import type { Rows } from '../engine/effects.js'
import type { Oracle } from '../engine/oracle.js'
import type { Shape } from '../grammar/shapes.js'
import { typeNamed } from '../grammar/types.js'
import { sourceOf } from '../grammar/values.js'

const INSTANT = /^\d{4}-\d\d-\d\dT/
const ZONE = /(Z|[+-]\d\d:\d\d)$/

function hasSameFields(
  json: unknown,
  value: unknown,
  isSame: (key: string, json: unknown, value: unknown) => boolean,
): boolean {
  if (typeof json !== 'object' || json === null) return false
  const fields = Object.entries(Object(value))
  return (
    fields.length === Object.keys(json).length &&
    fields.every(([key, field]) => isSame(key, Reflect.get(json, key), field))
  )
}

function says(json: unknown, value: unknown): boolean {
  if (value instanceof Date) return ZONE.test(String(json)) && Date.parse(String(json)) === +value
  if (value instanceof Uint8Array) return json === `\\x${Buffer.from(value).toString('hex')}`
  if (typeof value === 'bigint') return json === String(value)
  if (typeof value === 'string' && INSTANT.test(value))
    return json === value || Date.parse(String(json)) === Date.parse(value)
  if (typeof value !== 'object' || value === null) return fingerprint(json) === fingerprint(value)
  return hasSameFields(json, value, (_, ...pair) => says(...pair))
}

function saysRow(shape: Shape, json: unknown, row: unknown): boolean {
  if (shape.kind === 'value') {
    // A custom type is as the server writes it, so that a composite is an object.
    const type = typeNamed(shape.type)
    return (type.element ?? type).kind === 'custom'
      ? (json === null) === (row === null)
      : says(json, row)
  }
  if (json === null || row === null) return json === row
  if ('fields' in shape) {
    return hasSameFields(json, row, (key, ...pair) => saysRow(shape.fields[key] ?? shape, ...pair))
  }
  if (shape.kind === 'nestedOne') return saysRow(shape.row, json, row)
  return hasSameFields(json, row, (_, ...pair) => saysRow(shape.row, ...pair))
}

export const json: Oracle<{ flat: Rows; json: Query<string | null>; shape: Shape }> = {
  name: 'json',
  weight: 1.5,

  write(context) {
    const { code, shape } = context.select(context, { isOrdered: true })
    const isOne = context.choose.chance(0.2)
    const rows: Shape = { kind: isOne ? 'nestedOne' : 'nested', row: shape, isNullable: isOne }
    return { flat: code, json: `${code}.${isOne ? 'jsonOne' : 'json'}()`, shape: sourceOf(rows) }
  },

  async check(subject, { server }) {
    const rows = await server.all(subject.flat)
    const flat = subject.shape.kind === 'nested' ? rows : (rows[0] ?? null)
    const json = JSON.parse((await server.one(subject.json)) ?? 'null')
    demand(saysRow(subject.shape, json, flat), 'json() equals flat', { flat, json })
  },
}
