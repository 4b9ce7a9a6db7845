// Lays SQL out clause by clause. It changes only white space. Users' snapshots hold the result.
import { tokenAt } from '../common/sql-tokens.js'

interface Piece {
  readonly text: string
  /** In upper case, if it is a word. */
  readonly word: string
  /** The white space before it. */
  readonly gap: string
}

/** A statement, or a pair of parentheses or brackets in one. */
interface Level {
  /** Absent inside an expression, which stays on one line. */
  readonly indent: number | undefined
  /** The indent of the line on which it opened. */
  readonly outerIndent: number
  clause: string
  openCases: number
  isInBetween: boolean
}

const STATEMENT = /^(?:SELECT|WITH|VALUES|INSERT|UPDATE|DELETE|MERGE)$/

/** Matched against the next few words. */
const CLAUSE =
  /^(?:SELECT(?: DISTINCT(?! ON))?|FROM|(?:(?:LEFT|RIGHT|FULL)(?: OUTER)? |CROSS |INNER )?JOIN|WHERE|(?:GROUP|ORDER) BY|HAVING|LIMIT|OFFSET|FOR (?:NO KEY |KEY )?(?:UPDATE|SHARE)|(?:UNION|INTERSECT|EXCEPT)(?: ALL)?|INSERT INTO|(?:DEFAULT )?VALUES|ON CONFLICT|DO (?:UPDATE|NOTHING)|UPDATE|SET|DELETE FROM|USING|MERGE INTO|WHEN(?: NOT)? MATCHED|RETURNING)(?= |$)/

/** After these, a keyword starts no clause. */
const CONTINUES = ['.', 'AS', 'DISTINCT', 'THEN']

/** Each item of these gets a line. */
const LISTS = ['SELECT', 'SELECT DISTINCT', 'SET', 'VALUES', 'RETURNING']

function piecesOf(sql: string): Piece[] {
  const pieces: Piece[] = []
  let gap = ''
  for (let at = 0; at < sql.length; ) {
    const { kind, end } = tokenAt(sql, at)
    const text = sql.slice(at, end)
    if (kind !== 'space')
      pieces.push({ text, word: kind === 'word' ? text.toUpperCase() : '', gap })
    gap = kind === 'space' ? text : ''
    at = end
  }
  return pieces
}

function levelAt(indent: number | undefined, outerIndent: number): Level {
  return { indent, outerIndent, clause: '', openCases: 0, isInBetween: false }
}

class Layout {
  #text = ''
  #lineIndent = 0
  /** The indent of the line that the next piece starts, if it starts one. */
  #breakTo: number | undefined
  #level = levelAt(0, 0)
  readonly #outerLevels: Level[] = []
  #at = 0

  constructor(private readonly pieces: readonly Piece[]) {}

  run(): string {
    while (this.#at < this.pieces.length) this.#step()
    return this.#text
  }

  #peek(offset = 0): Piece {
    return this.pieces[this.#at + offset] ?? { text: '', word: '', gap: '' }
  }

  #write(): void {
    const { text, gap } = this.#peek()
    // A line break between two strings joins them.
    const joinsStrings =
      text.startsWith("'") && this.#peek(-1).text.endsWith("'") && /[\r\n]/.test(gap)
    const indent = this.#breakTo ?? (joinsStrings ? this.#lineIndent : undefined)
    if (this.#text !== '')
      this.#text += indent === undefined ? gap && ' ' : `\n${'  '.repeat(indent)}`
    this.#text += text
    this.#lineIndent = indent ?? this.#lineIndent
    this.#breakTo = text.startsWith('--') ? this.#lineIndent : undefined
    this.#at++
  }

  #step(): void {
    const { text } = this.#peek()
    const { indent } = this.#level
    if (text === '(' || text === '[') this.#open()
    else if (text === ')' || text === ']') this.#close()
    else if (indent === undefined) this.#write()
    else this.#stepInStatement(indent)
  }

  #open(): void {
    const isStatement = STATEMENT.test(this.#peek(1).word)
    this.#write()
    this.#outerLevels.push(this.#level)
    this.#level = levelAt(isStatement ? this.#lineIndent + 1 : undefined, this.#lineIndent)
    this.#breakTo = this.#level.indent
  }

  #close(): void {
    const { indent, outerIndent } = this.#level
    if (indent !== undefined) this.#breakTo = outerIndent
    this.#level = this.#outerLevels.pop() ?? this.#level
    this.#write()
  }

  #clauseAhead(): string | undefined {
    const previous = this.#peek(-1)
    if (this.#level.openCases > 0 || CONTINUES.includes(previous.word || previous.text))
      return undefined
    return CLAUSE.exec([0, 1, 2, 3].map(offset => this.#peek(offset).word).join(' '))?.[0]
  }

  #stepInStatement(indent: number): void {
    const level = this.#level
    const { text, word } = this.#peek()
    const clause = this.#clauseAhead()
    if (clause) {
      level.clause = clause
      this.#breakTo = indent
      for (const _ of clause.split(' ')) this.#write()
      if (LISTS.includes(clause)) this.#breakTo = indent + 1
      return
    }

    const isConnective = (word === 'AND' && !level.isInBetween) || word === 'OR'
    if (isConnective && level.openCases === 0 && !LISTS.includes(level.clause))
      this.#breakTo = indent + 1
    if (word === 'BETWEEN' || word === 'AND') level.isInBetween = word === 'BETWEEN'
    if (word === 'CASE') level.openCases++
    if (word === 'END' && level.openCases > 0) level.openCases--
    this.#write()
    if (text === ',' && LISTS.includes(level.clause)) this.#breakTo = indent + 1
    if (text === ';' || (text === ',' && level.clause === '')) this.#breakTo = indent
  }
}

export function layOut(sql: string): string {
  return new Layout(piecesOf(sql)).run()
}
