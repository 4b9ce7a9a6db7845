// Takes the quotes off the names that need none, as a person would write them.
import { tokenAt } from '../../common/sql-tokens.js'
import type { Runner } from '../../driver/runner.js'
import { sql } from '../../dsl/sql.js'
import * as pg from '../../types/pg.js'

/** The words that have become keywords since version 15, which may be the one that is asked. */
const newerKeyword = /^(?:json(?:_\w+)?|system_user|merge_action|graph_table)$/

function tidy(text: string, keywords: ReadonlySet<string>): string {
  const pieces: string[] = []
  for (let start = 0; start < text.length; ) {
    const { end } = tokenAt(text, start)
    const token = text.slice(start, end)
    const before = text.slice(Math.max(0, start - 8), start)
    const [, name] = /^"([a-z_][a-z0-9_]*)"$/.exec(token) ?? []
    const standsFree = !/[\w$&]$/.test(before) && !/[\w$'"&]/.test(text[end] ?? '')
    if (name && standsFree && !keywords.has(name) && !newerKeyword.test(name)) pieces.push(name)
    else if (/(?:next|set)val\($/.test(before) && /^'[\w".]+'$/.test(token)) {
      pieces.push(`'${tidy(token.slice(1, -1), keywords)}'`)
    } else pieces.push(token)
    start = end
  }
  return pieces.join('')
}

export async function readTidier(db: Runner): Promise<(text: string) => string> {
  const query = sql`SELECT word FROM pg_get_keywords() WHERE catcode <> 'U'`.rows({ word: pg.text })
  const keywords = new Set((await db.all(query, { prepare: false })).map(row => row.word))
  return text => tidy(text, keywords)
}
