import { EncodeError, pg, sql, TransactionError } from 'tusq'
import { beforeEach, describe, expect, test } from 'vitest'
import { runNode } from '../support/compile.js'
import { onBothDrivers, useDatabase } from '../support/databases.js'
import { range, untyped } from '../support/helpers.js'
import { Entry, entryIds, ledgerSql } from '../support/ledger.js'

const insert = sql.cache({ id: pg.int4 }, p => sql.insert(Entry).values(p))
const entries = (count: number) => range(count).map(id => ({ id }))

async function* slowly<Item>(items: Item[], failure?: Error) {
  yield* items
  if (failure) throw failure
}

onBothDrivers(ledgerSql, t => {
  beforeEach(() => t.db.exec(sql`truncate entry`).then(() => {}))

  describe.each([
    { name: 'execMany', size: 1200, load: (rows: unknown) => t.db.execMany(insert, untyped(rows)) },
    { name: 'copyIn', size: 200_000, load: (rows: unknown) => t.db.copyIn(Entry, untyped(rows)) },
  ])('$name', ({ load, size }) => {
    test('takes any iterable, and gives the count', async () => {
      expect(await load([])).toBe(0)
      expect(await load(new Set([{ id: -1 }]))).toBe(1)
      expect(await load(slowly(entries(size)))).toBe(size)
      expect(await t.db.one(sql.count(Entry))).toBe(size + 1)
      await expect(load({ id: 1 })).rejects.toThrow(/iterable/)
    })

    test('stores nothing if the server, a value or the source fails', async () => {
      const boom = new Error('boom')
      const twins = [{ id: 0 }, ...entries(size)]
      await expect(load(twins)).rejects.toMatchObject({ kind: 'unique_violation' })
      await expect(load(twins.reverse())).rejects.toMatchObject({ kind: 'unique_violation' })
      await expect(load([...entries(size), { id: 1.5 }])).rejects.toThrow(EncodeError)
      await expect(load([{ id: 1, extra: 1 }])).rejects.toThrow(/extra/)
      await expect(load(slowly(entries(size), boom))).rejects.toBe(boom)
      expect(await t.db.all(entryIds)).toEqual([])
    })
  })

  test('execMany runs updates and deletes', async () => {
    await t.db.copyIn(Entry, entries(5))
    const rename = sql.cache({ id: pg.int4, note: pg.text }, p =>
      sql
        .update(Entry)
        .set({ note: p.note })
        .where(e => e.id.lte(p.id)),
    )
    const remove = sql.cache({ note: pg.text }, p =>
      sql.delete(Entry).where(e => e.note.eq(p.note)),
    )
    const notes = [
      { id: 2, note: 'a' },
      { id: 0, note: 'b' },
    ]
    expect(await t.db.execMany(rename, notes)).toBe(4)
    expect(await t.db.execMany(remove, [{ note: 'a' }, { note: 'z' }])).toBe(2)
    expect(await t.db.all(entryIds)).toEqual([0, 3, 4])
  })

  test('execMany in chunks keeps what was committed, and says how much', async () => {
    const stored: number[] = []
    const options = { commitEvery: 10, onCommit: (count: number) => stored.push(count) }
    const failing = t.db.execMany(insert, [...entries(25), { id: 0 }], options)
    await expect(failing).rejects.toMatchObject({ kind: 'unique_violation' })
    expect(stored).toEqual([10, 20])
    expect(await t.db.all(entryIds)).toEqual(range(20))
    const inside = t.db.transaction(tx => tx.execMany(insert, [], options))
    await expect(inside).rejects.toThrow(TransactionError)
  })

  test('copyIn gives a missing key its default, and keeps any text', async () => {
    const notes = ['\\N', '\\.', 'a\tb\r\nc\\', '', undefined, 'é😀']
    await t.db.copyIn(
      Entry,
      notes.map((note, id) => ({ id, note })),
    )
    expect(await t.db.all(entryIds.cols(e => e.note))).toEqual(notes.map(note => note ?? 'none'))
  })
})

describe('on a server', () => {
  const t = useDatabase('postgres')

  test('5 million rows go in and come out with a heap of 128 MB', async () => {
    const flags = ['--max-old-space-size=128', '--import=tsx']
    const script = 'test/driver/programs/five-million.ts'
    const { stdout, stderr } = await runNode([...flags, script, t.url])
    expect(stderr).toBe('')
    expect(JSON.parse(stdout)).toEqual({
      copied: 5_000_000,
      executed: 200_000,
      streamed: 5_200_000,
      sum: (5_200_000 * 5_199_999) / 2,
    })
  }, 180_000)
})
