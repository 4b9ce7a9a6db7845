import { QueryError, sql } from 'tusq'
import { createStatements } from 'tusq/schema'
import { Note, Repository } from './generic'

/** What a page and a route each do. It leaves nothing behind. */
export async function tryNotes(db) {
  await db.batch(createStatements([Note]))
  const notes = new Repository(db, Note)
  const { id } = await notes.insert({ text: 'kept' })
  const error = await db
    .transaction(async () => {
      await notes.update(id, { text: 'undone' })
      await notes.insert({ id, text: 'twice' })
    })
    .catch(thrown => thrown)
  const { text } = await notes.find(id)
  await db.exec(sql`drop table note`)
  await db.close()
  return `${text} ${error instanceof QueryError} ${error.name} ${error.code}`
}
