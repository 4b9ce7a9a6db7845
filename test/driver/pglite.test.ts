import { existsSync, symlinkSync, writeFileSync } from 'node:fs'
import { PGlite } from '@electric-sql/pglite'
import { CommitUnknownError, ConnectionError, pg, type Runner, sql } from 'tusq'
import { connect, type PgliteInstance } from 'tusq/pglite'
import { beforeEach, describe, expect, test, vi } from 'vitest'
import { scratchFolder } from '../support/compile.js'
import { useDatabase } from '../support/databases.js'
import { errorOf, sleep } from '../support/helpers.js'
import { add, Entry, entryIds, ledgerSql } from '../support/ledger.js'
import { newPglite } from '../support/pglite-image.js'

/** With only the methods that a worker is sure to have. */
function wrapped(pglite: PGlite): PgliteInstance {
  return {
    query: (...given) => pglite.query(...given),
    exec: (...given) => pglite.exec(...given),
    transaction: callback => pglite.transaction(callback),
    onNotification: callback => pglite.onNotification(callback),
    syncToFs: () => pglite.syncToFs(),
    close: () => pglite.close(),
  }
}

describe.each([
  { name: 'itself', wrap: (pglite: PGlite) => pglite },
  { name: 'behind a wrapper', wrap: wrapped },
])('on pglite $name', ({ wrap }) => {
  const t = useDatabase('pglite', ledgerSql)
  beforeEach(() => t.db.exec(sql`truncate entry`).then(() => {}))

  const writes: Record<string, (db: Runner) => Promise<unknown>> = {
    statement: db => db.exec(add(1)),
    transaction: db => db.transaction(tx => tx.exec(add(1))),
    script: db => db.exec(sql`begin; insert into entry values (1); commit`),
    copyIn: db => db.copyIn(Entry, [{ id: 1 }]),
  }

  test.each(Object.entries(writes))('a %s resolves once it is synced', async (_, write) => {
    await using db = connect(wrap(t.pglite))
    const steps: string[] = []
    using _sync = vi.spyOn(t.pglite, 'syncToFs').mockImplementation(async () => {
      const isCommitted = !t.pglite.isInTransaction()
      await sleep(1)
      steps.push(isCommitted ? 'synced' : 'too early')
    })
    await write(db)
    expect(steps.at(-1)).toBe('synced')
  })

  test('a sync that fails makes the commit unknown', async () => {
    await using db = connect(wrap(t.pglite))
    using sync = vi.spyOn(t.pglite, 'syncToFs')
    const failing = db.transaction(async tx => {
      await tx.exec(add(1))
      sync.mockRejectedValueOnce(new Error('The disk is full'))
    })
    await expect(failing).rejects.toThrow(CommitUnknownError)
  })

  test('a script with no statement is no missing answer', async () => {
    await using db = connect(wrap(t.pglite))
    expect(await db.exec(sql`; -- nothing`)).toBe(0)
    expect(await db.exec(sql`insert into entry values (1);; select from entry;`)).toBe(2)
  })

  test('a listener outlives the rollback of what it was added in', async () => {
    await using db = connect(wrap(t.pglite))
    const [channel, heard] = [sql.channel(crypto.randomUUID(), pg.text), [] as string[]]
    const listenAndFail = async () => {
      await db.listen(channel, text => heard.push(text))
      throw new Error('boom')
    }
    await errorOf(() =>
      db.transaction(tx =>
        errorOf(() => tx.transaction(listenAndFail)).then(() => tx.exec(sql`oops`)),
      ),
    )
    await db.notify(channel, 'hello')
    await expect.poll(() => heard).toEqual(['hello'])
  })
})

const insertOne = (db: Runner) => db.exec(add(1))

test.each([
  { way: 'a statement', write: insertOne },
  { way: 'a commit', write: insertOne, timing: 'deferrable initially deferred' },
  { way: 'a copy', write: (db: Runner) => db.copyIn(Entry, [{ id: 1 }]) },
  { way: 'a wrapper', write: insertOne, wrap: wrapped },
])(
  'a trigger that overflows the stack in $way is an error, and so is all that follows',
  async ({ way, write, timing = '', wrap }) => {
    const pglite = await newPglite()
    await using db = connect(wrap?.(pglite) ?? pglite)
    // A stable function takes no snapshot. An overflow in the midst of that would leave a lock
    // held, for which closing the instance would wait without end.
    await db.exec(sql`${sql.unsafe(ledgerSql)}
      create function dive(n int) returns int stable language plpgsql as $$ begin return dive(n + 1); end $$;
      create function deep() returns trigger language plpgsql as $$ begin perform dive(0); end $$;
      create constraint trigger deep after insert on entry ${sql.unsafe(timing)}
        for each row execute function deep()`)
    const sent = vi.spyOn(pglite, 'execProtocolRawStream')
    const error = await errorOf(() => write(db))
    // With a large stack, PostgreSQL's own check comes first.
    if (error instanceof ConnectionError) {
      // A Sync would commit the half that was done.
      const last = Buffer.from(sent.mock.lastCall?.[0] ?? [])
      if (way === 'a statement') expect(last.includes('S\0\0\0\x04')).toBe(false)
      sent.mockClear()
      const lock = vi.spyOn(pglite, 'transaction')
      await expect(db.all(entryIds)).rejects.toThrow(/cannot be used/)
      await expect(db.transaction(() => 1)).rejects.toThrow(/cannot be used/)
      expect(sent.mock.calls.filter(([bytes]) => Buffer.from(bytes).includes('entry'))).toEqual([])
      expect(lock).not.toHaveBeenCalled()
    } else {
      expect(error).toMatchObject({ kind: 'statement_too_complex' })
    }
    await pglite.close()
  },
)

describe('a directory', () => {
  test('that is opened twice is one database, and is locked until the last one closes', async () => {
    const folder = scratchFolder()
    const image = await (await newPglite()).dumpDataDir('none')
    await (await PGlite.create(`${folder}/data`, { loadDataDir: image })).close()
    symlinkSync(`${folder}/data`, `${folder}/link`)
    writeFileSync(`${folder}/data/tusq.lock`, 'left by a crash')

    const [first, second] = [connect(`${folder}/data`), connect(`file://${folder}/link/`)]
    await first.exec(sql.unsafe(ledgerSql))
    await first.transaction(() => second.exec(add(1)))
    await second.all(entryIds)
    await first.close()
    expect(existsSync(`${folder}/data/tusq.lock`)).toBe(true)
    expect(await second.all(entryIds)).toEqual([1])
    await second.close()
    expect(existsSync(`${folder}/data/tusq.lock`)).toBe(false)
  })

  test('that another process has open is refused', async () => {
    const folder = scratchFolder()
    writeFileSync(`${folder}/tusq.lock`, [process.ppid, 0, folder].join('\n'))
    await using db = connect(folder)
    await expect(db.all(entryIds)).rejects.toMatchObject({ code: 'DIRECTORY_IN_USE' })
  })
})
