import { tokenAt } from '../../common/sql-tokens.js'

/** A string in a string in a DO block is as deep as `EXECUTE format(...)` goes. */
const MAX_DEPTH = 2

function contentOf(quoted: string): string {
  const [tag] = /^\$[^$]*\$/.exec(quoted) ?? []
  if (tag) return quoted.slice(tag.length, -tag.length)
  return quoted.slice(quoted.indexOf("'") + 1, -1).replaceAll("''", "'")
}

function clausesIn(sql: string, depth: number): string[] {
  const clauses: string[] = []
  let words: string[] = []
  let parentheses = 0
  for (let at = 0; at < sql.length; ) {
    const { kind, end } = tokenAt(sql, at)
    const text = sql.slice(at, end)
    at = end
    if (kind === 'quoted' && depth > 0 && !text.startsWith('"')) {
      clauses.push(...clausesIn(contentOf(text), depth - 1))
    }
    if (text === '(' || text === ')') parentheses += text === '(' ? 1 : -1
    if (parentheses > 0) continue
    if (kind === 'word' || kind === 'quoted') words.push(kind === 'word' ? text.toUpperCase() : '_')
    if (text !== ',' && text !== ';') continue
    clauses.push(words.join(' '))
    words = []
  }
  return [...clauses, words.join(' ')]
}

/**
 * The words of each part of a statement, in upper case, without what is in parentheses and with
 * `_` for what is in quotes. The code in a DO block counts, also where it is a string to execute.
 */
export function clausesOf(sql: string): string[] {
  return clausesIn(sql, /^DO\b/i.test(sql) ? MAX_DEPTH : 0)
}
