// An absent value never widens a filter.
import {
  and,
  BuildError,
  column,
  EncodeError,
  exists,
  fn,
  Model,
  not,
  opt,
  or,
  pg,
  sql,
} from 'tusq'
import { expect, test } from 'vitest'
import { onBothDrivers } from '../support/databases.js'
import { errorOf } from '../support/helpers.js'

type Meta = { owner?: string | undefined; tags?: { name?: string | undefined }[] }

const meta = pg.jsonb<Meta>()

class Doc extends Model('doc') {
  id = column(pg.int4).primaryKey()
  meta = column(meta)
}

const setupSql = `
  create table doc (id int primary key, meta jsonb not null);
  insert into doc values (1, '{"owner": "a", "tags": [{"name": "x"}]}'), (2, '{"owner": "b", "tags": [{}]}')`

const docs = sql.delete(Doc)
const byOwner = meta.map(
  stored => stored.owner ?? '',
  (name): Meta => ({ owner: name || undefined }),
)
const contains = sql.operator('@>', [meta, meta], pg.bool)
const given = (part: Meta) => sql.value(part, meta)

const routes = {
  'a value': (part: Meta) => docs.where(d => d.meta.contains(part)),
  'sql.value': (part: Meta) => docs.where(d => d.meta.contains(given(part))),
  'the left side': (part: Meta) => docs.where(d => given(part).containedBy(d.meta)),
  'a merge': (part: Meta) => docs.where(d => d.meta.contains(given({}).merge(part))),
  ne: (part: Meta) => docs.where(d => not(d.meta.ne(part))),
  notIn: (part: Meta) => docs.where(d => not(d.meta.notIn([part]))),
  isDistinctFrom: (part: Meta) => docs.where(d => not(d.meta.isDistinctFrom(part))),
  'an operator of the user': (part: Meta) => docs.where(d => contains(d.meta, part)),
  'a cached parameter': (part: Meta) =>
    sql.cache({ part: meta }, p => docs.where(d => d.meta.contains(p.part)))({ part }),
  'a parameter behind a WITH query': (part: Meta) =>
    sql.cache({ part: meta }, p => {
      const wanted = sql.with(
        'wanted',
        sql.select().cols(() => fn.coalesce(p.part, {})),
      )
      return docs.where(d => d.meta.contains(sql.select(wanted).scalar()))
    })({ part }),
  'sql.values': (part: Meta) =>
    sql
      .delete({ d: Doc })
      .using({ v: sql.values({ part: meta }, [{ part }]) })
      .where(({ d, v }) => d.meta.contains(v.part)),
  'an unnested array': (part: Meta) =>
    sql
      .delete({ d: Doc })
      .using({ v: fn.unnest(sql.value([part], pg.array(meta))) })
      .where(({ d, v }) => d.meta.contains(v)),
}

onBothDrivers(setupSql, t => {
  test.each(Object.entries(routes))('an undefined key in %s is refused', async (_, remove) => {
    for (const part of [{ owner: undefined }, { tags: [{ name: undefined }] }]) {
      expect(await errorOf(() => t.db.exec(remove(part)))).toBeInstanceOf(EncodeError)
    }
    expect(await t.db.exec(remove({ owner: 'nobody' }))).toBe(0)
    expect(await t.db.one(sql.count(Doc))).toBe(2)
  })

  test('a key that a map leaves undefined is refused', async () => {
    const find = sql.cache({ owner: byOwner }, p =>
      sql.count(Doc).where(d => d.meta.contains(p.owner)),
    )
    expect(await t.db.one(find({ owner: 'a' }))).toBe(1)
    expect(() => find({ owner: '' })).toThrow(/key of the JSON is undefined/)
  })

  test('an undefined key is still left out of what is stored', async () => {
    const rename = sql
      .update(Doc)
      .set({ meta: { owner: 'b', tags: undefined } })
      .where(d => d.meta.contains({ owner: 'b' }))
    expect(await t.db.all(rename.returning(d => d.meta))).toEqual([{ owner: 'b' }])
  })

  test('a write whose conditions all vanish is refused, wherever they were', async () => {
    const absent: number | undefined = undefined
    const found = sql
      .select(Doc)
      .cols(d => d.id)
      .whereOpt(d => [opt(absent, (id: number) => d.id.eq(id))])
    const upsert = sql
      .insert(Doc)
      .values({ id: 1, meta: {} })
      .onConflict(d => d.id)
      .doUpdate('meta')
    const merge = sql.merge({ d: Doc })
    const writes = [
      () => docs.where(() => not(or())),
      () => docs.where(d => or(d.id.eq(1), not(not(and())))),
      () => docs.where(d => d.id.in(found)),
      () => docs.where(d => d.id.eq(sql.any(found))),
      () => docs.where(() => exists(found)),
      () => upsert.where(() => []),
      () => upsert.where(() => and()),
      () =>
        merge
          .using({ o: Doc }, () => and())
          .whenMatched()
          .delete(),
      () =>
        merge
          .using({ o: Doc }, ({ d, o }) => d.id.eq(o.id))
          .whenMatched(() => and())
          .delete(),
    ]
    for (const write of writes) {
      expect(await errorOf(() => t.db.exec(write())), `${write}`).toBeInstanceOf(BuildError)
    }
    expect(await t.db.exec(docs.where(d => [d.id.in(found), d.id.eq(9)]))).toBe(0)
    expect(await t.db.all(found.orderBy(d => d.id))).toEqual([1, 2])
  })
})
