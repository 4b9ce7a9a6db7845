import { BuildError, CommitUnknownError, ConnectionError, pg, sql, TransactionError } from 'tusq'
import { isolate } from 'tusq/testing'
import { beforeEach, expect, test } from 'vitest'
import { onBothDrivers, onServers } from '../support/databases.js'
import { collect, errorOf, sleep } from '../support/helpers.js'
import { add, backendPid, countBackends, entryIds, ledgerSql } from '../support/ledger.js'

const endings = [
  'commit',
  '-- a note\nROLLBACK',
  '/* a /* nested */ note */ end work',
  ';; abort',
  "select ';'; commit and chain",
  'begin; insert into entry values (2); commit',
  "prepare transaction 'x'",
  'select $a$ $$ $a$;\r\nCoMmIt',
  'create function f() returns int language sql begin atomic select case when true then 1 end case; end; end',
]

const harmless = [
  "select 'commit; end'",
  'select 1 -- ; commit',
  'select $$; rollback;$$ as "; end"',
  "select e'\\'; commit; --'",
  "select 'C:\\', '; end '",
  'do $$ begin perform 1; end $$',
  'create function pg_temp.g() returns int language sql begin atomic select 1; select 2; end',
  'prepare transaction as select 1; deallocate transaction',
]

onBothDrivers(ledgerSql, t => {
  beforeEach(() => t.db.exec(sql`truncate entry`).then(() => {}))

  test.each(endings)('%j cannot end the transaction around it', async script => {
    const failing = t.db.transaction(async tx => {
      await tx.exec(add(1))
      await tx.exec(sql.unsafe(script))
    })
    await expect(failing).rejects.toThrow(/cannot begin or end/)
    await expect(t.db.batch([add(1), sql.unsafe(script)])).rejects.toThrow(TransactionError)
    expect(await t.db.all(entryIds)).toEqual([])
  })

  test('nor can one that is declared to have rows, or one under isolate', async () => {
    const asQuery = sql`/**/ commit`.rows({ n: pg.int4 })
    await expect(t.db.transaction(tx => tx.all(asQuery))).rejects.toThrow(/cannot begin or end/)
    await using _ = await isolate(t.db)
    await expect(t.db.exec(sql`begin; select 1; commit`)).rejects.toThrow(TransactionError)
  })

  test('scripts that only seem to do so run', async () => {
    await t.db.transaction(async tx => {
      for (const script of harmless) await tx.exec(sql.unsafe(script))
      await tx.exec(add(1))
    })
    expect(await t.db.all(entryIds)).toEqual([1])
  })

  test('a savepoint by hand still recovers', async () => {
    await t.db.transaction(async tx => {
      await tx.exec(sql`insert into entry values (1); savepoint mine`)
      await errorOf(() => tx.exec(add(1)))
      await tx.exec(sql`rollback work to mine`)
      expect(tx.transactionStatus).toBe('active')
    })
    expect(await t.db.all(entryIds)).toEqual([1])
  })

  test('on the pool, a script may have a whole transaction, and never leaves one open', async () => {
    await using db = t.open({}, 1)
    await db.exec(sql`begin; insert into entry values (1); commit`)
    const open = ['-- x\nbegin', 'select 1; start transaction', 'begin; commit and chain']
    for (const script of open) {
      await expect(db.exec(sql.unsafe(script))).rejects.toThrow(TransactionError)
    }
    const failing = db.exec(sql`begin; insert into entry values (3), (1); commit`)
    await expect(failing).rejects.toMatchObject({ kind: 'unique_violation' })
    expect(await db.all(entryIds)).toEqual([1])
  })

  test.each([
    'copy entry from stdin',
    'select 1; /**/ copy entry (id) from/**/stdin',
    "copy (select ';') to stdout",
    'COPY entry FROM STDOUT',
  ])('%j is refused', async script => {
    await expect(t.db.exec(sql.unsafe(script))).rejects.toThrow(BuildError)
    await expect(t.db.all(sql.unsafe(script).rows({ n: pg.int4 }))).rejects.toThrow()
  })

  test("the failure of a stream's COMMIT reaches the loop", async () => {
    await t.db.exec(sql`
      create table late (n int unique deferrable initially deferred);
      create function clash() returns int language sql as 'insert into late values (1) returning n'`)
    const clashing = sql`select clash() from generate_series(1, 2)`.rows({ n: pg.int4 })
    await expect(collect(t.db.stream(clashing))).rejects.toThrow()
    expect(await t.db.exec(sql`select from late`)).toBe(0)
  })

  test('an error from inside a procedure does not make it run again', async () => {
    await t.db.exec(sql`
      create procedure pay(n int) language plpgsql as $$ begin
        insert into entry select count(*) from entry; commit; perform no_such_function(); end $$`)
    await expect(t.db.exec(sql`call pay(${1})`)).rejects.toMatchObject({ code: '42883' })
    expect(await t.db.all(entryIds)).toEqual([0])
  })

  test('nor does an error that the statement meets on its way', async () => {
    await t.db.exec(sql`create sequence drawn`)
    const late = sql`select date_part(${'timezone'} || repeat('', nextval('drawn')::int), localtimestamp)`
    await expect(t.db.exec(late)).rejects.toMatchObject({ code: '0A000' })
    expect(await t.db.one(sql`select last_value from drawn`.rows({ n: pg.int8 }))).toEqual({
      n: 1n,
    })
  })

  test('a conflict that was caught is retried, whatever fails after it', async () => {
    let attempts = 0
    const conflict = sql`do $$ begin raise sqlstate '40001'; end $$`
    await t.db.transaction(
      async tx => {
        if (++attempts === 1) await errorOf(() => tx.exec(conflict))
        await tx.exec(add(attempts))
      },
      { retries: 1 },
    )
    expect(await t.db.all(entryIds)).toEqual([2])
  })
})

onServers(ledgerSql, t => {
  // In Shift JIS the backslash is half of a character, so the string ends where it seems to go on.
  const misleading = (rest: string) => sql.unsafe(`select e'Á\\'; ${rest} --'`)

  test("where the text misleads, the server's status has the last word", async () => {
    await using db = t.open({}, 1)
    await db.exec(sql`set client_encoding = 'SJIS'`)
    const ending = db.transaction(async tx => {
      await tx.exec(add(1))
      await Promise.allSettled([tx.exec(misleading('rollback')), tx.exec(add(2))])
    })
    await expect(ending).rejects.toThrow(/ended the transaction/)
    await expect(db.exec(misleading('begin; insert into entry values (3)'))).rejects.toThrow(
      TransactionError,
    )
    await expect(db.exec(misleading('copy entry from stdin'))).rejects.toThrow()
    expect(await db.all(entryIds)).toEqual([])
  })

  test('where a backslash escapes, a script is read that way', async () => {
    const settings = { standard_conforming_strings: 'off', escape_string_warning: 'off' }
    const script = sql.unsafe("select '\\''; commit; --'")
    const failing = t.db.transaction(tx => tx.batch([add(1), script]), { settings })
    await expect(failing).rejects.toThrow(/cannot begin or end/)
    expect(await t.db.all(entryIds)).toEqual([])
  })

  test('a connection that died before COMMIT is a known rollback', async () => {
    const settings = { idle_in_transaction_session_timeout: '20' }
    const idling = t.db.transaction(
      async tx => {
        const { pid } = await tx.one(backendPid)
        await t.db.outside(async () => {
          await expect.poll(() => countBackends(t.db, `pid = ${pid}`)).toBe(0)
        })
        // A backend leaves that list before it closes its socket, and only that tells the client.
        await sleep(500)
      },
      { settings },
    )
    const error = await errorOf(() => idling)
    expect(error).toBeInstanceOf(ConnectionError)
    expect(error).not.toBeInstanceOf(CommitUnknownError)
  })
})
