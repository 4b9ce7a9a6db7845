// The server quotes values in some of its messages. This takes them out again.
import { MAX_NAME_BYTES } from '../../common/limits.js'
import type { ServerError } from '../adapters/adapter.js'

export const HIDDEN = '[hidden]'

/** Shorter text is hidden only as a whole word, or it would eat into every other word. */
const MIN_PART_LENGTH = 4

/** No longer value is taken for a name, or for a list of names. */
const MAX_NAME_LIST = 1000

/** The classes of error whose built-in messages name objects, but never values. */
const valueFreeClasses = /^(23|25|40|53|55|57)/

/** The values, and the elements, JSON strings, COPY fields and names in them, that are in the text. */
function secretsIn(text: string, values: readonly (string | null)[]): string[] {
  const found = new Set<string>()
  const look = (secret: string): void => {
    if (secret.length > text.length || !/[\p{L}\p{N}]/u.test(secret)) return
    if (text.includes(secret)) found.add(secret)
  }
  for (const value of values) {
    if (!value) continue
    look(value)
    for (const [part] of value.matchAll(/[^"{}[\],\\\t\n]+/g)) look(part)
    if (value.length > MAX_NAME_LIST) continue
    // Where the server reads a value as a name, it takes it apart, folds it and cuts it.
    for (const [name] of value.matchAll(/[^\s".,()]+/g)) {
      for (const form of [name, foldedAscii(name), name.toLowerCase()]) {
        if (text.includes(`"${form}`) || text.includes(`.${form}`)) look(form)
        if (form.length > MAX_NAME_BYTES) look(form.slice(0, MAX_NAME_BYTES))
      }
    }
  }
  return [...found].sort((a, b) => b.length - a.length)
}

function foldedAscii(name: string): string {
  return name.replace(/[A-Z]+/g, letters => letters.toLowerCase())
}

export function redact(
  text: string,
  error: ServerError,
  values: readonly (string | null)[],
): string {
  const isRaised = error.routine === 'exec_stmt_raise'
  if (values.length === 0 || (valueFreeClasses.test(error.code) && !isRaised)) return text

  // A data error may quote just a piece of a value, or what the server made of it.
  const rest = error.code.startsWith('22') ? text.replace(/".*"/s, '"\0"') : text
  return secretsIn(rest, values)
    .reduce((partly, secret) => hide(partly, secret), rest)
    .replaceAll('\0', HIDDEN)
}

/** Marks with NUL, which no message or value holds, so that a mark is never hidden again. */
function hide(text: string, secret: string): string {
  if (secret.length >= MIN_PART_LENGTH) return text.replaceAll(secret, '\0')
  const escaped = secret.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
  return text.replace(new RegExp(`(?<!\\w)${escaped}(?!\\w)`, 'g'), '\0')
}
