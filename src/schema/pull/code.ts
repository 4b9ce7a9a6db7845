// Turns a database's text into TypeScript in which it is still only text.

export function stringCode(text: string): string {
  const escaped = JSON.stringify(text)
    .slice(1, -1)
    .replace(/\\.|['\u2028\u2029]/g, match => {
      if (match === '\\"') return '"'
      if (match === "'") return "\\'"
      return match.length > 1 ? match : `\\u${match.charCodeAt(0).toString(16)}`
    })
  return `'${escaped}'`
}

export function listCode(items: readonly string[]): string {
  return `[${items.map(stringCode).join(', ')}]`
}

/** Leaves out the entries that are false or undefined. With none left, it gives nothing. */
export function objectCode(
  entries: Record<string, string | false | undefined>,
): string | undefined {
  const present = Object.entries(entries).filter(([, code]) => code)
  if (present.length === 0) return undefined
  return `{ ${present.map(([key, code]) => `${key}: ${code}`).join(', ')} }`
}

/** Leaves out the arguments that are false or undefined. */
export function callCode(name: string, ...args: (string | false | undefined)[]): string {
  return `${name}(${args.filter(Boolean).join(', ')})`
}

export function sqlCode(text: string): string {
  return /[`\\\r\n]|\$\{/.test(text) ? `sql.unsafe(${stringCode(text)})` : `sql\`${text}\``
}

export function commentLines(comment: string | null): string[] {
  if (!comment?.trim()) return []
  const lines = comment
    .trim()
    .replaceAll('*/', '*\\/')
    .split(/\r\n?|[\n\u2028\u2029]/)
  if (lines.length === 1) return [`/** ${lines[0]} */`]
  return ['/**', ...lines.map(line => ` * ${line}`.trimEnd()), ' */']
}

/** A letter or a digit that every supported compiler takes in a name. */
const wordPattern = /[\p{L}\p{Nd}\p{Mn}\p{Mc}]+/gu

export function camelCase(name: string, fallback: string): string {
  const words = (name.replace(/\P{ID_Continue}/gu, ' ').match(wordPattern) ?? [fallback]).map(
    word => (word === word.toUpperCase() ? word.toLowerCase() : word),
  )
  const joined = words.map((word, index) => (index === 0 ? recase(word, 'lower') : recase(word)))
  return joined.join('').replace(/^(?!\p{ID_Start})/u, '_')
}

export function recase(word: string, to: 'upper' | 'lower' = 'upper'): string {
  return word.replace(/^./u, first => (to === 'upper' ? first.toUpperCase() : first.toLowerCase()))
}

/** Hands out each name once. */
export class Names {
  readonly #taken: Set<string>

  constructor(reserved: readonly string[]) {
    this.#taken = new Set(reserved)
  }

  /** The first of the wishes that is free, or else the first with a number. */
  take(wish: string, ...others: string[]): string {
    let name = [wish, ...others].find(candidate => !this.#taken.has(candidate))
    for (let n = 2; name === undefined; n++) {
      if (!this.#taken.has(`${wish}${n}`)) name = `${wish}${n}`
    }
    this.#taken.add(name)
    return name
  }
}
