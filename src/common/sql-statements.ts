// Finds where a statement of a script ends, and the words that it starts with.
import { tokenAt } from './sql-tokens.js'

const MAX_KEYWORDS = 12

const routinePattern = /^CREATE (?:OR REPLACE )?(?:FUNCTION|PROCEDURE)\b/

/** Where a word of a statement is. */
export interface Word {
  readonly text: string
  readonly start: number
  readonly end: number
}

/** Whether a word leaves the reader inside `BEGIN ATOMIC ... END`, where a semicolon ends nothing. */
function isInBody(
  wasInBody: boolean,
  word: string,
  previous: string,
  words: readonly Word[],
): boolean {
  // The END of a CASE, or one that is a name, never comes where a statement could start.
  if (wasInBody) return !(word === 'END' && previous === ';')
  return word === 'ATOMIC' && previous === 'BEGIN' && routinePattern.test(keywordsOf(words))
}

export function keywordsOf(words: readonly Word[]): string {
  return words.map(word => word.text).join(' ')
}

export interface StatementSpan {
  /** Its first words outside parentheses, in upper case. */
  readonly words: readonly Word[]
  /** Where its last token ends. */
  readonly end: number
  /** Where the text goes on after its semicolon. */
  readonly next: number
  /** Where a quote or a comment starts that is never closed. */
  readonly unclosedAt?: number
}

export function statementAt(text: string, start: number, hasEscapes = false): StatementSpan {
  const words: Word[] = []
  let next = start
  let end = start
  let previous = ''
  let parentheses = 0
  let inBody = false

  while (next < text.length) {
    const from = next
    const token = tokenAt(text, from, hasEscapes)
    next = token.end
    if (token.kind === 'open') return { words, end, next, unclosedAt: from }
    if (token.kind === 'space' || token.kind === 'comment') continue

    const current = token.kind === 'quoted' ? '' : text.slice(from, next).toUpperCase()
    if (current === ';' && parentheses <= 0 && !inBody) break
    if (current === '(' || current === ')') parentheses += current === '(' ? 1 : -1
    const wasInBody: boolean = inBody
    if (token.kind === 'word' && parentheses === 0) {
      if (words.length < MAX_KEYWORDS) words.push({ text: current, start: from, end: next })
      inBody = isInBody(wasInBody, current, previous, words)
    }
    // A body starts as a statement does.
    previous = inBody && !wasInBody ? ';' : current
    end = next
  }
  return { words, end, next }
}

/** The statements of a script that are not empty. */
export function* statementsOf(text: string, hasEscapes = false): Generator<StatementSpan> {
  for (let start = 0; start < text.length; ) {
    const statement = statementAt(text, start, hasEscapes)
    if (statement.end > start) yield statement
    start = statement.next
  }
}
