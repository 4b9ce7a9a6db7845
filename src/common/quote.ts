import { BuildError } from './errors.js'
import { describe } from './js-values.js'
import { MAX_NAME_BYTES } from './limits.js'

const plainName = /^\w{1,63}$/

/** Whether PostgreSQL can hold this text: it has no NUL and no lone surrogate. */
export function isStorable(text: string): boolean {
  return !text.includes('\0') && text.isWellFormed()
}

/** Whether PostgreSQL would keep this name whole. */
export function isValidName(name: string): boolean {
  if (plainName.test(name)) return true
  return name !== '' && isStorable(name) && new TextEncoder().encode(name).length <= MAX_NAME_BYTES
}

/** Quotes an identifier, and refuses one that PostgreSQL would cut or reject. */
export function quoteName(name: string): string {
  if (typeof name !== 'string') {
    throw new BuildError(`A name must be a string, but got ${describe(name)}.`)
  }
  if (plainName.test(name)) return `"${name}"`
  if (!isValidName(name)) {
    throw new BuildError(
      `${JSON.stringify(name)} cannot be a name: use 1 to ${MAX_NAME_BYTES} bytes of valid text.`,
    )
  }
  return `"${name.replaceAll('"', '""')}"`
}

/** Quotes a name, after its schema if it has one. */
export function quoteQualified(schema: string | undefined, name: string): string {
  return schema === undefined ? quoteName(name) : `${quoteName(schema)}.${quoteName(name)}`
}

/** Quotes a string so that it reads the same whatever `standard_conforming_strings` is. */
export function quoteLiteral(text: string): string {
  if (!isStorable(text)) {
    throw new BuildError('Text in SQL cannot hold a NUL or a lone surrogate: remove it.')
  }
  const quoted = `'${text.replaceAll("'", "''")}'`
  return text.includes('\\') ? `E${quoted.replaceAll('\\', '\\\\')}` : quoted
}

/** Whether it is an operator such as `<->`, which is then safe to write into SQL. */
export function isOperatorSymbol(symbol: unknown): symbol is string {
  const isSymbol = typeof symbol === 'string' && /^[-+*/<>=~!@#%^&|`?]{1,63}$/.test(symbol)
  return isSymbol && !/--|\/\*/.test(symbol)
}
