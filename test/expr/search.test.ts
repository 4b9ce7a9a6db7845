import fc from 'fast-check'
import {
  column,
  type Database,
  defineTable,
  EncodeError,
  fn,
  Model,
  pg,
  type Query,
  sql,
} from 'tusq'
import { checkModels, createStatements, pullModels } from 'tusq/schema'
import { beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { onBothDrivers } from '../support/databases.js'
import { range } from '../support/helpers.js'

class Author extends Model('author') {
  name = column(pg.text)

  static table = defineTable<Author>((a, t) => [
    t
      .index(t.key(a.name, { opclass: 'gist_trgm_ops' }))
      .using('gist')
      .named('by_trigram'),
  ])
}

const KINDS = ['l1', 'l2', 'cosine', 'ip']

class Passage extends Model('passage') {
  id = column(pg.int4).primaryKey()
  embedding = column(pg.vector(2))

  static table = defineTable<Passage>((p, t) =>
    KINDS.map(kind =>
      t
        .index(t.key(p.embedding, { opclass: `vector_${kind}_ops` }))
        .using('hnsw')
        .named(`by_${kind}`),
    ),
  )
}

/** On so few rows, the planner would read the table whatever the query is. */
function planOf(db: Database, query: Query<unknown>): Promise<string> {
  return db.transaction(tx => tx.explain(query), { settings: { enable_seqscan: 'off' } })
}

onBothDrivers('create extension pg_trgm', t => {
  test('similar text is found and sorted through the index of the model', async () => {
    await t.db.batch(createStatements([Author]))
    await t.db.exec(
      sql.insert(Author).values(['Austen', 'Auster', 'Woolf'].map(name => ({ name }))),
    )
    const names = sql.select(Author).cols(a => a.name)
    const queries = [
      names.where(a => fn.isSimilar(a.name, 'Wolf')),
      names.where(a => fn.isWordSimilar('woolf', a.name)),
      names.where(a => a.name.icontains('OOL')),
      names.orderBy(a => fn.similarityDistance(a.name, 'Wolf')).limit(1),
    ]
    for (const query of queries) {
      expect(await t.db.all(query)).toEqual(['Woolf'])
      expect(await planOf(t.db, query)).toContain('by_trigram')
    }
  })

  describe('vectors', () => {
    const passages = sql.select(Passage)
    let isInstalled = false

    beforeAll(async () => {
      // The operator `<+>` came with version 0.7.
      const install = [sql`create extension vector`, sql`select '[1]'::vector <+> '[1]'`]
      isInstalled = await t.db.batch(install).then(
        () => true,
        error => (t.driver === 'pglite' ? Promise.reject(error) : false),
      )
      if (!isInstalled) return
      await t.db.batch(createStatements([Passage]))
      await t.db.exec(
        sql.insert(Passage).values(range(5, 1).map(id => ({ id, embedding: [id, 4] }))),
      )
    })
    beforeEach(({ skip }) => skip(!isInstalled, 'This server has no pgvector 0.7 or later'))

    test('have their distances, as float8', async () => {
      const query = sql.cache({ to: pg.vector(2) }, ({ to }) =>
        passages
          .where(p => p.id.eq(3))
          .cols(({ embedding: e }) => {
            const all = [
              e.l1Distance([0, 0]),
              e.l2Distance([0, 0]),
              e.cosineDistance(to),
              e.innerProduct(to),
            ]
            return all.map(measure => [measure, fn.pgTypeof(measure)])
          }),
      )
      const expected = [7, 5, 0, 50].map(value => [value, 'double precision'])
      expect(await t.db.one(query({ to: [6, 8] }))).toEqual(expected)
    })

    test('are sorted through the indexes of the model', async () => {
      const orders = {
        l1: passages.orderBy(p => p.embedding.l1Distance([9, 4])),
        l2: passages.orderBy(p => p.embedding.l2Distance([9, 4])),
        cosine: passages.orderBy(p => p.embedding.cosineDistance([9, 4])),
        ip: passages.orderBy(p => p.embedding.innerProduct([9, 4]).desc()),
      }
      for (const [kind, sorted] of Object.entries(orders)) {
        const query = sorted.cols(p => p.id).limit(2)
        expect(await t.db.all(query)).toEqual([5, 4])
        expect(await planOf(t.db, query)).toContain(`by_${kind}`)
      }
    })

    test('come back as they went in, flat, nested and in JSON', async () => {
      const vectors = fc.array(fc.float({ noNaN: true, noDefaultInfinity: true }), { minLength: 1 })
      const property = fc.asyncProperty(vectors, async vector => {
        const query = sql.select(sql.values({ v: pg.vector() }, [{ v: vector }])).cols(r => r.v)
        const flat = await t.db.one(query)
        expect(flat.map(Math.fround)).toEqual(vector)
        expect(await t.db.one(sql.select().cols(() => query.nestedOne()))).toEqual(flat)
        expect(await t.db.one(query.jsonOne())).toBe(JSON.stringify(flat))
      })
      await fc.assert(property, { numRuns: 20 })
    })

    test('are pulled and checked', async () => {
      expect((await pullModels(t.db)).source).toContain('column(pg.vector(2))')
      await checkModels(t.db, [Passage], { strict: true })
    })
  })
})

test.each([[[1]], [[1, Number.NaN]], [[1, 1e39]], ['[1,2]']])('%j is no vector of two', value => {
  expect(() => sql.value(value as number[], pg.vector(2))).toThrow(EncodeError)
})
