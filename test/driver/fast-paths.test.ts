// Each short cut in reading must give just what the long way gives.
import fc from 'fast-check'
import { column, DecodeError, Model, pg, sql } from 'tusq'
import { describe, expect, test } from 'vitest'
import { Answer } from '../../src/driver/adapters/pglite/answer.js'
import { encodeScript } from '../../src/driver/adapters/protocol.js'
import { useDatabase } from '../support/databases.js'
import { range } from '../support/helpers.js'

const digits = (max: number, length = 2) => fc.nat(max).map(n => `${n}`.padStart(length, '0'))

/** Timestamps, and texts that are a field or a character away from one. */
const nearTimestamps = fc
  .tuple(
    fc.tuple(digits(9999, 4), digits(13), digits(32)).map(parts => parts.join('-')),
    fc.tuple(digits(24), digits(60), digits(60)).map(parts => parts.join(':')),
    fc.constantFrom('', '', '.', '.5', '.123456', '.1234567'),
    fc.constantFrom('', '', '+00', '-08', '+05:30', '+05:53:28', '+00 BC', '+1'),
    fc.option(fc.tuple(fc.nat(25), fc.constantFrom('x', 'T', '\u0131', '\u0132')), { freq: 2 }),
  )
  .map(([day, time, fraction, zone, typo]) => {
    const text = `${day} ${time}${fraction}${zone}`
    return typo ? text.slice(0, typo[0]) + typo[1] + text.slice(typo[0] + 1) : text
  })

describe.each(['postgres', 'pg', 'pglite'] as const)('on %s', driver => {
  const t = useDatabase(driver, 'create table tag (id int, label text)')

  test.each([pg.timestamptz, pg.timestamp])('a $name is read as its codec reads it', async type => {
    const outcomeOf = async (read: () => unknown) => {
      try {
        return await read()
      } catch {
        return 'refused'
      }
    }
    const agrees = fc.asyncProperty(nearTimestamps, async text => {
      const query = sql`select ${text}::text as at`.rows({ at: type })
      expect(await outcomeOf(() => t.db.one(query))).toEqual(
        await outcomeOf(() => ({ at: type.decode(text) })),
      )
    })
    await fc.assert(agrees, { numRuns: 600 })
  })

  test('selects of a whole model share a reader, but no row and no error', async () => {
    class Tag extends Model('tag') {
      id = column(pg.int4)
      label = column(pg.text)
    }
    await t.db.exec(sql`insert into tag select n, nullif(n, 0) from generate_series(0, 40) n`)
    const byId = (id: number) => t.db.one(sql.select(Tag).where(tag => tag.id.eq(id)))
    const ids = range(40).map(n => n + 1)
    expect(await Promise.all(ids.map(byId))).toEqual(ids.map(id => ({ id, label: `${id}` })))
    await expect(byId(0)).rejects.toThrow(DecodeError)

    const first = sql.select(Tag).where(tag => tag.id.eq(1))
    const withTotal = first.groupByRollup(tag => [[tag.id, tag.label]])
    expect(await t.db.all(withTotal)).toContain(null)
  })
})

describe('on pglite', () => {
  const t = useDatabase('pglite')

  test('an answer is the same wherever its bytes are cut', async () => {
    const script = `do $$ begin raise notice 'é'; end $$;;
      select n as "ñ", repeat('𝄞', n), null, chr(65279) from generate_series(0, 5) n; select 1 / 0`
    const { data } = await t.pglite.execProtocol(encodeScript(script), { throwOnError: false })
    const read = (lengths: number[]) => {
      const rows: unknown[] = []
      const answer = new Answer(cells => rows.push(cells))
      const rest = [...data]
      for (const length of [...lengths, data.length]) {
        const piece = Uint8Array.from(rest.splice(0, length))
        answer.add(piece)
        // PGlite uses the memory again.
        piece.fill(0)
      }
      return { ...answer, onRow: undefined, rows }
    }
    expect(read([])).toMatchObject({
      rows: range(6).map(n => [`${n}`, '𝄞'.repeat(n), null, '\ufeff']),
      columns: [{ name: 'ñ' }, { name: 'repeat' }, { name: '?column?' }, { name: 'chr' }],
      count: 6,
      notices: [{ message: 'é' }],
      error: { code: '22012' },
      isReady: true,
    })
    const cuts = fc.array(fc.nat(12), { size: 'large' })
    fc.assert(fc.property(cuts, lengths => void expect(read(lengths)).toEqual(read([]))))
  })

  test("the instance's own listeners hear each notification once, in order", async () => {
    const heard: string[] = []
    const stop = t.pglite.onNotification((channel, payload) => heard.push(`${channel}:${payload}`))
    await t.pglite.exec('listen "A ""b"""')
    await t.db.exec(sql`select pg_notify('A "b"', ${"it's \\"})`)
    const twice = 'begin; notify "A ""b""", \'x\'; commit; '.repeat(2)
    await expect(t.db.exec(sql.unsafe(`${twice} select 1 / 0`))).rejects.toThrow(/zero/)
    await t.db.transaction(tx => tx.exec(sql`select pg_notify('A "b"', 'last')`))
    stop()
    expect(heard).toEqual(["it's \\", 'x', 'x', 'last'].map(payload => `A "b":${payload}`))
  })
})
