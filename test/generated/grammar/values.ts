// Values in generated code. The grammar leaves a slot for each, and an oracle fills the slots: with
// the values themselves, or with the parameters of a cached statement.
import type { Choices } from '../engine/choices.js'
import type { Type } from './catalogue.js'
import { typeNamed } from './types.js'

export interface Slot {
  /** Equal for slots of the same type, value and role. */
  readonly name: string
  readonly type: Type
  readonly value: unknown
  /** Whether it stands where a plain value cannot, and so needs `sql.value`. */
  readonly isExpression: boolean
}

const SLOT = /«(value|expression) (\S+) (\w+)»/g

export function sourceOf(value: unknown): string {
  if (typeof value === 'bigint') return `${value}n`
  if (typeof value === 'string') return JSON.stringify(value)
  if (value instanceof Date) return `new Date('${value.toISOString()}')`
  if (value instanceof Uint8Array) return `Uint8Array.of(${value.join(', ')})`
  if (Array.isArray(value)) return `[${value.map(sourceOf).join(', ')}]`
  if (typeof value !== 'object' || value === null) return String(value)
  // A row has the second name of a column too, but does not list it.
  const keys = Object.getOwnPropertyNames(value)
  return objectSource(keys.map(key => [key, sourceOf(Reflect.get(value, key))]))
}

export function objectSource(fields: readonly (readonly [key: string, code: string])[]): string {
  const keyOf = (key: string): string =>
    /^(\d+|[a-z_]\w*)$/i.test(key) ? key : JSON.stringify(key)
  if (fields.length === 0) return '{}'
  return `{ ${fields.map(([key, code]) => `${keyOf(key)}: ${code}`).join(', ')} }`
}

/** Whether the code names a variable, or a path from one such as `t.id`. */
export function mentions(code: string, name: string): boolean {
  const escaped = name.replace(/[^\w]/g, '\\$&')
  return new RegExp(`(?<![\\w'".])${escaped}(?![\\w'":])`).test(code)
}

export function slotFor(
  choose: Choices,
  role: 'value' | 'expression',
  type: Type,
  mayBeNull = false,
): string {
  const sample = choose.pick([...type.samples.keys(), ...(mayBeNull ? ['null'] : [])])
  return `«${role} ${type.name} ${sample}»`
}

function parse(text: string, role = '', name = '', sample = ''): Slot {
  const type = typeNamed(name)
  const value = sample === 'null' ? null : type.samples[Number(sample)]
  return { name: text, type, value, isExpression: role === 'expression' }
}

export function slotsOf(code: string): Slot[] {
  const slots = Array.from(code.matchAll(SLOT), ([text, ...parts]) => parse(text, ...parts))
  return [...new Map(slots.map(slot => [slot.name, slot])).values()]
}

export function declaredType({ type, value }: Slot): string {
  return value === null ? `${type.code}.nullable()` : type.code
}

export function inPlace(slot: Slot): string {
  const value = sourceOf(slot.value)
  return slot.isExpression ? `sql.value(${value}, ${declaredType(slot)})` : value
}

export function fill(code: string, write: (slot: Slot) => string = inPlace): string {
  return code.replace(SLOT, (text, role, name, sample) => write(parse(text, role, name, sample)))
}

/** A call of a cached statement that has these slots as its parameters, and the others in place. */
export function cachedCall(code: string, parameters: readonly Slot[]): string {
  const names = new Map(parameters.map((slot, index) => [slot.name, `v${index}`]))
  const body = fill(code, slot =>
    names.has(slot.name) ? `p.${names.get(slot.name)}` : inPlace(slot),
  )
  const fields = (write: (slot: Slot) => string): string => {
    return objectSource(parameters.map((slot, index) => [`v${index}`, write(slot)]))
  }
  return `sql.cache(${fields(declaredType)}, p => ${body})(${fields(slot => sourceOf(slot.value))})`
}
