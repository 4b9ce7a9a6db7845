// As much of PostgreSQL's lexer as it takes to tell code from strings and comments.

export interface Token {
  /** `open` is a string, a name or a comment that never ends. */
  readonly kind: 'space' | 'comment' | 'word' | 'quoted' | 'symbol' | 'open'
  readonly end: number
}

const space = /[ \t\r\n\f\v]+/y
const lineComment = /--[^\r\n]*/y
const word = /[\w\u0080-\uffff][\w$\u0080-\uffff]*/y
const dollarTag = /\$(?:[a-zA-Z_\u0080-\uffff][\w\u0080-\uffff]*)?\$/y
/** A string goes on after a line break, and keeps its kind. */
const continuation = /[ \t]*[\r\n]\s*'/y

function endOf(pattern: RegExp, text: string, start: number): number | undefined {
  pattern.lastIndex = start
  return pattern.test(text) ? pattern.lastIndex : undefined
}

function endOfQuoted(text: string, start: number, hasEscapes: boolean): number | undefined {
  const quote = text[start]
  for (let at = start + 1; at < text.length; at++) {
    if (hasEscapes && text[at] === '\\') {
      at++
    } else if (text[at] === quote) {
      const resumed = hasEscapes ? endOf(continuation, text, at + 1) : undefined
      if (text[at + 1] !== quote && !resumed) return at + 1
      at = resumed ? resumed - 1 : at + 1
    }
  }
  return undefined
}

/** Block comments nest. */
function endOfComment(text: string, start: number): number | undefined {
  let depth = 0
  for (let at = start; at < text.length; at++) {
    const step = text.startsWith('/*', at) ? 1 : -Number(text.startsWith('*/', at))
    if (step === 0) continue
    depth += step
    at++
    if (depth === 0) return at + 1
  }
  return undefined
}

function endOfDollarQuoted(text: string, tag: string, bodyStart: number): number | undefined {
  const close = text.indexOf(tag, bodyStart)
  return close < 0 ? undefined : close + tag.length
}

/** With `hasEscapes`, a backslash escapes in every string, as if `standard_conforming_strings` were off. */
export function tokenAt(text: string, start: number, hasEscapes = false): Token {
  const closed = (kind: Token['kind'], end: number | undefined): Token =>
    end === undefined ? { kind: 'open', end: text.length } : { kind, end }
  const [first, second] = [text[start], text[start + 1]]

  if (first === "'" || first === '"')
    return closed('quoted', endOfQuoted(text, start, hasEscapes && first === "'"))
  if ((first === 'E' || first === 'e') && second === "'") {
    return closed('quoted', endOfQuoted(text, start + 1, true))
  }
  if (first === '/' && second === '*') return closed('comment', endOfComment(text, start))
  if (first === '-' && second === '-') return closed('comment', endOf(lineComment, text, start))

  const tagEnd = first === '$' ? endOf(dollarTag, text, start) : undefined
  if (tagEnd) return closed('quoted', endOfDollarQuoted(text, text.slice(start, tagEnd), tagEnd))

  const spaceEnd = endOf(space, text, start)
  if (spaceEnd) return { kind: 'space', end: spaceEnd }
  const wordEnd = endOf(word, text, start)
  return wordEnd ? { kind: 'word', end: wordEnd } : { kind: 'symbol', end: start + 1 }
}

export function* tokensOf(
  text: string,
): Generator<{ kind: Token['kind']; token: string; start: number }> {
  for (let start = 0; start < text.length; ) {
    const { kind, end } = tokenAt(text, start)
    yield { kind, token: text.slice(start, end), start }
    start = end
  }
}
