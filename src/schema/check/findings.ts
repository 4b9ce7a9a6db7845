// Gathers differences, of which some stand only if the server finds two expressions to differ.
import { QueryError } from '../../common/errors.js'
import { quoteName } from '../../common/quote.js'
import type { Runner } from '../../driver/runner.js'
import { unsafe } from '../../dsl/raw.js'
import type { QualifiedName } from '../../model/names.js'
import * as pg from '../../types/pg.js'
import type { CatalogColumn } from '../catalog/shapes.js'
import type { Drift } from './drift.js'

/** A declared or an actual thing. Two are alike if their shapes and their expressions are. */
export interface Description {
  /** What a report shows. */
  readonly text: string
  /** All of it but the expressions, in one spelling. By default, the text. */
  readonly shape?: string
  readonly expressions?: readonly string[]
}

type Place = Partial<Pick<Drift, 'column' | 'name'>>
type Pair = readonly [declared: string, actual: string]
type Columns = readonly Pick<CatalogColumn, 'name' | 'typeSql'>[]

/** A select list takes 1,664 items. */
const MAX_PAIRS = 800

/** The classes of the errors that a wrong expression causes, but not a lack of rights. */
const REFUSAL = /^(?:0A|22|3F|42(?!501))/

function described(given: Description | string | null | undefined): Required<Description> {
  const description = typeof given === 'object' && given ? given : { text: given || 'none' }
  return { shape: description.text, expressions: [], ...description }
}

/** The planner leaves these out of what it prints. */
function collationsIn(expression: string): string {
  const clauses = expression.match(/\bCOLLATE\s+[\w."-]+/gi) ?? []
  return clauses.join().replaceAll('"', '').toLowerCase()
}

/** The findings about one table or other object. */
export class Findings {
  readonly #subject: string
  readonly #columns: Columns
  readonly #found: { drift: Drift; unlessAlike: readonly Pair[] }[] = []

  /** `columns` are what the expressions may name. */
  constructor({ schema, name }: QualifiedName, columns: Columns = []) {
    this.#subject = schema === undefined ? name : `${schema}.${name}`
    this.#columns = columns
  }

  /** Nothing, or an empty text, stands for none. */
  compare(
    problem: Drift['problem'],
    declared: Description | string | null | undefined,
    actual: Description | string | null | undefined,
    place: Place = {},
  ): void {
    const [ours, theirs] = [described(declared), described(actual)]
    const pairs = ours.expressions.map((text, i): Pair => [text, theirs.expressions[i] ?? ''])
    const unlessAlike = ours.shape === theirs.shape ? pairs.filter(([a, b]) => a !== b) : undefined
    if (unlessAlike?.length === 0) return
    const where = { table: this.#subject, column: null, ...place }
    const drift = { problem, ...where, declared: ours.text, actual: theirs.text }
    this.#found.push({ drift, unlessAlike: unlessAlike ?? [] })
  }

  async confirmed(db: Runner): Promise<Drift[]> {
    const pairs = this.#found.flatMap(finding => finding.unlessAlike)
    const alike = new Set(await this.#alikeAmong(db, pairs))
    return this.#found
      .filter(
        ({ unlessAlike }) =>
          unlessAlike.length === 0 || !unlessAlike.every(pair => alike.has(pair)),
      )
      .map(finding => finding.drift)
  }

  /** One expression that the server refuses spoils a whole list, so the list is then halved. */
  async #alikeAmong(db: Runner, pairs: readonly Pair[]): Promise<Pair[]> {
    if (pairs.length === 0) return []
    const printed = pairs.length <= MAX_PAIRS && (await this.#planned(db, pairs.flat()))
    if (printed) {
      return pairs.filter(([declared, actual], i) => {
        return (
          printed[2 * i] === printed[2 * i + 1] && collationsIn(declared) === collationsIn(actual)
        )
      })
    }
    if (pairs.length === 1) return []
    const half = pairs.length >> 1
    const first = await this.#alikeAmong(db, pairs.slice(0, half))
    return [...first, ...(await this.#alikeAmong(db, pairs.slice(half)))]
  }

  /**
   * The expressions as the planner prints them, in one spelling and with constants worked out. The
   * row is a made-up one, so this needs no right to the table, takes no lock on it and runs nothing.
   */
  async #planned(db: Runner, expressions: readonly string[]): Promise<string[] | undefined> {
    const columns = this.#columns.map(({ name, typeSql }) => `${quoteName(name)} ${typeSql}`)
    const from = columns.length > 0 ? `FROM json_to_record(NULL) AS t (${columns.join(', ')})` : ''
    const items = expressions.map(expression => `(${expression})`).join(', ')
    const query = unsafe(`EXPLAIN (VERBOSE, FORMAT JSON) SELECT ${items} ${from}`).rows({
      plans: pg.json<[{ Plan: { Output: string[] } }]>(),
    })
    try {
      // Inside a caller's transaction this is a savepoint, so a refusal does not end that.
      const { plans } = await db.transaction(tx => tx.one(query, { prepare: false }))
      return plans[0].Plan.Output
    } catch (error) {
      if (error instanceof QueryError && REFUSAL.test(error.code)) return undefined
      throw error
    }
  }
}
