// Generic code gives exact types where it is called. This is only compiled.
import { type Insert, type ModelClass, type Row, type RowOf, type Runner, sql } from 'tusq'
import * as generic from './generic.js'
import { ClassRepository, type HasId, Note, Notes, Repository, Tag, Visit } from './generic.js'
import { same } from './same.js'

type Stamps = 'createdAt' | 'updatedAt'
type NoteRow = {
  id: number
  text: string
  createdAt: Date
  updatedAt: Date
  deletedAt: Date | null
}
type TagRow = { id: string; version: number }

declare function rowOf<Q>(query: Q): RowOf<Q>

export async function results(db: Runner, row: Row<Note>, visit: Insert<Visit>) {
  same<NoteRow>()(row)
  same<'noteId' | Stamps>()('noteId' as keyof typeof visit)

  const notes = new Notes(db, Note)
  const tags = new Repository(db, Tag)
  same<NoteRow | undefined>()(await notes.find(1))
  same<NoteRow[]>()(await notes.edited())
  same<NoteRow>()(await notes.insert({ text: 'a' }))
  same<NoteRow[]>()((await notes.scroll(1, null)).rows)
  same<NoteRow[]>()(await db.all(notes.inOrder()))
  same<TagRow | undefined>()(await tags.update('a', { version: 2 }))
  same<bigint[]>()(await new Repository(db, Visit).ids())

  same<TagRow | undefined>()(await new ClassRepository(db, Tag).find('a'))
  same<TagRow[]>()(await generic.crud(db, Tag).list(tag => tag.version.gt(1)))
  same<TagRow>()(await generic.crud(db, Tag).insert({ id: 'a' }))

  same<string[]>()(generic.pick<Note, 'text'>([row], 'text'))
  same<NoteRow>()(rowOf(sql.insert<Note>(Note).values({ text: 'a' }).returning()))
  same<NoteRow>()(rowOf(generic.byExpr(Note, 1)))
  same<NoteRow>()(rowOf(generic.byColumn(Note, 1)))
  same<NoteRow>()(rowOf(generic.byBase(Note, 1)))
  same<NoteRow>()(rowOf(generic.byKey(Note, 'text', 'a')))
  same<NoteRow>()(rowOf(generic.cachedById(Note)({ id: 1 })))
  same<NoteRow>()(rowOf(generic.softDelete(Note)))
  same<NoteRow>()(rowOf(generic.touch(Note, { text: 'a' }).allRows().returning()))
  same<{ row: NoteRow; visit: bigint }>()(rowOf(generic.withVisits(Note)))
}

export function misuses(db: Runner, notes: Repository<Note>, tags: ClassRepository<typeof Tag>) {
  // @ts-expect-error: the id is a number
  notes.find('a')
  // @ts-expect-error: the id is a string
  tags.find(1)
  // @ts-expect-error: the text is missing
  notes.insert({})
  // @ts-expect-error: no such column
  notes.update(1, { title: 'a' })
  // @ts-expect-error: a generated column
  new Repository(db, Visit).insert({ id: 1n, noteId: 1 })
  // @ts-expect-error: no id
  new Repository(db, generic.withVersion(Note))
  // @ts-expect-error: the id is no string
  generic.byValue(Note, 'a')
  // @ts-expect-error: no deletedAt
  generic.softDelete(Tag)
}

export function misusesInside<M extends HasId & generic.Deletable>(
  db: Runner,
  model: ModelClass<M>,
) {
  // @ts-expect-error: the model may require more
  sql.insert(model).values({ deletedAt: null })
  // @ts-expect-error: the model may lack it
  sql.update(model).set({ text: 'a' })
  // @ts-expect-error: not a Date
  sql.update(model).set({ deletedAt: 1 })
  // @ts-expect-error: the model may lack it
  sql.select(model).where(m => m.text.eq('a'))
  // @ts-expect-error: no rows
  db.all(sql.delete(model).allRows())
}
