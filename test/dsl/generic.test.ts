import { sql } from 'tusq'
import { createStatements } from 'tusq/schema'
import { beforeEach, expect, test } from 'vitest'
import { onEmptyDatabases } from '../support/databases.js'
import * as generic from '../typing/generic.js'
import { ClassRepository, Note, Notes, Repository, Tag, Visit } from '../typing/generic.js'

const texts = (rows: { text: string }[]) => rows.map(row => row.text)

onEmptyDatabases(t => {
  let notes: Notes

  beforeEach(async () => {
    await t.db.batch(createStatements([Note, Tag, Visit]))
    notes = new Notes(t.db, Note)
    await notes.load([{ text: 'a' }, { text: 'b' }, { text: 'c' }])
  })

  test('a repository reads the columns of a model and of its mixins', async () => {
    const stamps = { createdAt: expect.any(Date), updatedAt: expect.any(Date) }
    expect(await notes.find(2)).toStrictEqual({ id: 2, text: 'b', deletedAt: null, ...stamps })
    expect(await notes.find(4)).toBeUndefined()
    expect(texts(await notes.findMany([3, 1]))).toEqual(['a', 'c'])
    expect(texts(await notes.list(note => note.text.gt('a')))).toEqual(['b', 'c'])
    expect(await notes.count(note => note.id.lt(3))).toBe(2)
  })

  test('a repository pages', async () => {
    expect(await notes.page(2, 2)).toMatchObject({ rows: [{ text: 'c' }], total: 3 })
    const { next } = await notes.scroll(1, null)
    expect(texts((await notes.scroll(5, next)).rows)).toEqual(['b', 'c'])
  })

  test('a repository writes, whatever the type of the id', async () => {
    const tags = new Repository(t.db, Tag)
    expect(await tags.insert({ id: 'x' })).toEqual({ id: 'x', version: 1 })
    expect(await tags.insertNew([{ id: 'x' }, { id: 'y' }])).toEqual([{ id: 'y', version: 1 }])
    expect(await tags.upsert({ id: 'x' }, { version: 2 })).toEqual({ id: 'x', version: 2 })
    expect(await tags.update('y', { version: 3 })).toEqual({ id: 'y', version: 3 })
    expect(await tags.delete('x')).toEqual({ id: 'x', version: 2 })
    expect(await new ClassRepository(t.db, Tag).clear()).toEqual([{ id: 'y', version: 3 }])

    const visits = new Repository(t.db, Visit)
    await visits.insert({ noteId: 1 })
    expect(await visits.ids()).toEqual([1n])
  })

  test("generic code sets a mixin's columns, and calls its methods", async () => {
    await t.db.exec(
      sql
        .update(Note)
        .set({ createdAt: new Date(0), updatedAt: new Date(0) })
        .allRows(),
    )
    await t.db.exec(generic.touch(Note, { text: 'd' }).where(note => note.id.eq(1)))
    expect(texts(await notes.edited())).toEqual(['d'])

    await t.db.exec(generic.softDelete(Note))
    await generic.restore(notes, 2)
    expect(texts(await notes.list(note => note.deletedAt.isNull()))).toEqual(['b'])
  })

  test('generic code joins, and is cached', async () => {
    await new Repository(t.db, Visit).insert({ noteId: 3 })
    expect(await t.db.all(generic.withVisits(Note))).toMatchObject([{ row: { id: 3 }, visit: 1n }])
    expect(await t.db.one(generic.cachedById(Note)({ id: 2 }))).toMatchObject({ text: 'b' })
    expect(await t.db.one(generic.byKey(Note, 'text', 'c'))).toMatchObject({ id: 3 })
  })
})
