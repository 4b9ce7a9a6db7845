// What changes in the driver's ways once an input is large.
import { fn, pg, sql } from 'tusq'
import { expect, test } from 'vitest'
import { onServers } from '../support/databases.js'
import { range } from '../support/helpers.js'
import { Entry, ledgerSql } from '../support/ledger.js'

const MEGABYTE = 1024 * 1024

const setupSql = `${ledgerSql}
  create table log (n int);
  create function note() returns trigger language plpgsql as
    $$ begin insert into log values (1); return null; end $$;`

onServers(setupSql, t => {
  test('copyIn by inserts takes more values than one statement does, and is still one', async () => {
    const rows = range(33_000).map(id => ({ id, note: '' }))
    const undone = t.db.transaction(async tx => {
      await tx.exec(sql`
        create trigger noted after insert on entry execute function note();
        alter table entry enable row level security;
        create policy anyone on entry using (true);
        set local role pg_write_all_data`)
      const count = await tx.copyIn(Entry, rows)
      throw { count, statements: await tx.exec(sql`reset role; select from log`) }
    })
    await expect(undone).rejects.toEqual({ count: 33_000, statements: 1 })
  })

  test('execMany commits a last group that was cut for its size', async () => {
    const measure = sql.cache({ text: pg.text }, p => sql.select().cols(() => fn.length(p.text)))
    const commits: number[] = []
    const options = { commitEvery: 2, onCommit: (count: number) => commits.push(count) }
    expect(await t.db.execMany(measure, [{ text: 'x'.repeat(8 * MEGABYTE) }], options)).toBe(1)
    expect(commits).toEqual([1])
  })

  test.runIf(t.driver === 'postgres')(
    'long texts are prepared when they come again, up to a budget',
    async () => {
      await using db = t.open({}, 1)
      const long = (n: number) =>
        sql.unsafe(`select ${n} -- ${'x'.repeat(1.5 * MEGABYTE)}`).rows({ n: pg.int4 })
      const prepared = sql`select from pg_prepared_statements where length(statement) > 100000`
      const counts: number[] = []
      for (const n of [1, 1, 2, 2, 3, 3, 3]) {
        expect(await db.one(long(n))).toEqual({ n })
        counts.push(await db.exec(prepared))
      }
      expect(counts).toEqual([0, 1, 1, 2, 2, 2, 2])
    },
  )
})
