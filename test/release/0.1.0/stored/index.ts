import { readFileSync } from 'node:fs'
import { type Database, sql } from 'tusq'
import { createStatements } from 'tusq/schema'
import { writeHistories } from './histories.js'
import { Post, postRows } from './paged.js'
import { Declared, declaredRows, Typical, typicalRows } from './values.js'

export { histories } from './histories.js'
export { orders } from './paged.js'

export const tables = [
  { model: Typical, rows: typicalRows },
  { model: Declared, rows: declaredRows },
]

export const pulledSchemas = ['public', 'shop']

export async function write(db: Database): Promise<void> {
  await db.batch([
    sql`create extension citext`,
    ...createStatements([Typical, Declared, Post]),
    sql.insert(Typical).values(typicalRows),
    sql.insert(Declared).values(declaredRows),
    sql.insert(Post).values(postRows),
  ])
  await db.exec(sql.unsafe(readFileSync(new URL('shop.sql', import.meta.url), 'utf8')))
  await writeHistories(db)
}
