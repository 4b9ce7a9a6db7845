import { tracingChannel } from 'node:diagnostics_channel'
import { type Notice, QueryError, type QueryEvent, sql } from 'tusq'
import { expect, test, vi } from 'vitest'
import { onBothDrivers } from '../support/databases.js'
import { errorOf } from '../support/helpers.js'
import { add, Entry, ledgerSql } from '../support/ledger.js'

onBothDrivers(ledgerSql, t => {
  test('onQuery hears of every statement, without its values', async () => {
    const events: QueryEvent[] = []
    await using db = t.open({ onQuery: event => events.push(event) })
    await db.exec(add(1))
    const error = await errorOf(() => db.exec(add(1)))
    await db.copyIn(Entry, [{ id: 2 }, { id: 3 }])

    const durationMs = expect.any(Number)
    expect(events).toEqual([
      { sql: add(1).render().sql, durationMs, rowCount: 1 },
      { sql: add(1).render().sql, durationMs, error },
      { sql: 'BEGIN', durationMs, rowCount: 0 },
      { sql: 'COPY "entry" ("id") FROM STDIN', durationMs, rowCount: 2 },
      { sql: 'COMMIT', durationMs, rowCount: 0 },
    ])
  })

  test('a hook that throws does not fail the statement', async () => {
    using logged = vi.spyOn(console, 'error').mockImplementation(() => {})
    const onQuery = (event: QueryEvent) => {
      throw event.params
    }
    await using db = t.open({ onQuery, showValues: true })
    expect(await db.exec(add(4))).toBe(1)
    expect(logged.mock.calls).toEqual([[[4]]])
  })

  test('the tracing channel gets the start and the end', async () => {
    const seen: unknown[] = []
    const note = (phase: string) => (trace: object) => seen.push([phase, { ...trace }])
    const ignore = () => {}
    const handlers = {
      start: note('start'),
      asyncEnd: note('end'),
      error: ignore,
      end: ignore,
      asyncStart: ignore,
    }
    const channel = tracingChannel('tusq:query')
    channel.subscribe(handlers)
    await t.db.exec(sql`select 1`)
    await errorOf(() => t.db.exec(sql`select 1 / 0`))
    channel.unsubscribe(handlers)
    await t.db.exec(sql`select 2`)

    expect(seen).toEqual([
      ['start', { sql: 'select 1' }],
      ['end', { sql: 'select 1', rowCount: 1 }],
      ['start', { sql: 'select 1 / 0' }],
      ['end', { sql: 'select 1 / 0', error: expect.any(QueryError) }],
    ])
  })

  test('notices go to the hook, and never to the console', async () => {
    using logged = vi.spyOn(console, 'log')
    const notices: Notice[] = []
    const warn = sql`do $$ begin raise warning 'careful' using hint = 'slow down'; end $$`
    await using db = t.open({ onNotice: notice => notices.push(notice) })
    await db.exec(warn)
    await db.transaction(tx => tx.exec(warn))
    await t.db.exec(warn)

    const notice = { severity: 'WARNING', code: '01000', message: 'careful', hint: 'slow down' }
    expect(notices).toEqual([notice, notice])
    expect(logged).not.toHaveBeenCalled()
  })
})
