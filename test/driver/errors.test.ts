import { inspect } from 'node:util'
import { ConnectionError, pg, QueryError, sql, TusqError } from 'tusq'
import { connect } from 'tusq/postgres'
import { expect, test } from 'vitest'
import { createDatabase, onBothDrivers } from '../support/databases.js'
import { collect, errorOf, untyped } from '../support/helpers.js'
import { freePort } from '../support/server.js'
import { Order, shopSql, User } from '../support/shop.js'

const SECRET = 'hunter2secret'
const bob = { username: SECRET, email: SECRET, age: 1 }

function printed(value: unknown): string {
  const text = value instanceof Error ? `${value.stack}${printed(value.cause)}` : ''
  return text + JSON.stringify(value) + inspect(value, { depth: 20, showHidden: false })
}

function withStackTraceLimit(limit: number): Disposable {
  const previous = Error.stackTraceLimit
  Error.stackTraceLimit = limit
  return { [Symbol.dispose]: () => Object.assign(Error, { stackTraceLimit: previous }) }
}

onBothDrivers(shopSql, t => {
  test('has the same fields on both drivers', async () => {
    const twin = sql.insert(User).values({ ...bob, username: 'ann' })
    const error = await errorOf<QueryError>(() => t.db.exec(twin))
    expect(error).toBeInstanceOf(QueryError)
    expect(error).toBeInstanceOf(TusqError)
    expect(error).toMatchObject({
      name: 'QueryError',
      code: '23505',
      kind: 'unique_violation',
      constraint: 'user_profile_username_key',
      schema: 'public',
      table: 'user_profile',
      sql: twin.render().sql,
    })
    expect([error.params, error.detail]).toEqual([
      ['ann', SECRET, 1],
      'Key (username)=(ann) already exists.',
    ])
    await expect(
      t.db.exec(sql`insert into purchase (user_id) values (null)`),
    ).rejects.toMatchObject({ kind: 'not_null_violation', table: 'purchase', column: 'user_id' })
    await expect(t.db.exec(sql.insert(Order).values({ userId: 0 }))).rejects.toMatchObject({
      kind: 'foreign_key_violation',
    })
  })

  test.each([
    ['22999', 'data_exception'],
    ['ZZ123', 'unknown'],
  ])('the made-up code %s has the kind %s', async (code, kind) => {
    const raise = sql.unsafe(`do $$ begin raise exception using errcode = '${code}'; end $$`)
    await expect(t.db.exec(raise)).rejects.toMatchObject({ code, kind })
  })

  test('the message has the problem, the hint, and a marker under the place', async () => {
    const error = await errorOf(() => t.db.exec(sql`select 1,\n'é😀', agee from user_profile`))
    expect(error.message.split('\n')).toEqual([
      'column "agee" does not exist (42703 undefined_column)',
      'Hint: Perhaps you meant to reference the column "user_profile.age".',
      "SQL: 'é😀', agee from user_profile",
      '           ^',
    ])
  })

  test("the stack reaches the caller's line", async () => {
    const bad = sql`select 1 / 0`.rows({ n: pg.int4 })
    const unreadable = sql`select null from generate_series(1, 100)`.rows({ n: pg.int4 })
    const calls = [
      () => t.db.all(bad),
      () => t.db.all(unreadable),
      () => t.db.one(sql.select(User)),
      () => t.db.batch([bad]),
      () => t.db.transaction(tx => tx.exec(bad).catch(() => 0)),
      () => t.db.transaction(tx => theCaller(() => tx.exec(bad))),
      () => collect(t.db.stream(bad)),
      () => t.db.copyIn(Order, [{ userId: 0 }]),
      () =>
        t.db.execMany(
          sql.cache({}, () => bad),
          [{}],
        ),
      () => t.db.explain(bad, { analyze: true }),
    ]
    async function theCaller(call: () => Promise<unknown>) {
      await call()
    }
    // Node's default, which the test runner raises.
    using _ = withStackTraceLimit(10)
    for (const call of calls) {
      expect((await errorOf(() => theCaller(call))).stack, `${call}`).toContain('theCaller')
    }
  })

  const leaks = {
    'a duplicate key': () => t.db.exec(sql.insert(User).values([bob, bob])),
    'a failed cast': () => t.db.exec(sql`select ${SECRET}::int`),
    'an element of an array': () => t.db.exec(sql`select ${[SECRET]}::uuid[]`),
    'a piece of JSON': () => t.db.exec(sql`select ${`{"a": ${SECRET}}`}::jsonb`),
    'an unknown name': () => t.db.exec(sql`select ${SECRET}::regclass`),
    'a name that the server folds': () =>
      t.db.exec(sql`select ${`Public.${SECRET.toUpperCase()}`}::regclass`),
    'a raised message': async () => {
      await t.db.exec(sql`
        create or replace function refuse(value text) returns void language plpgsql as
        $$ begin raise 'No: %', value using hint = value, errcode = '23514'; end $$`)
      await t.db.exec(sql`select refuse(${SECRET})`)
    },
    COPY: () => t.db.copyIn(User, [bob, bob]),
    'a swallowed error': () =>
      t.db.transaction(tx => tx.exec(sql`select ${SECRET}::int`).catch(() => 0)),
    'a bad value': async () => sql.insert(User).values({ ...bob, age: untyped(SECRET) }),
    'a bad row': () => t.db.all(sql`select ${SECRET}::text`.rows({ n: pg.int4 })),
  }

  test.each(Object.entries(leaks))('%s prints no value', async (_, leak) => {
    expect(printed(await errorOf(leak))).not.toContain(SECRET)
  })

  test('showValues prints them', async () => {
    const options = { showValues: true }
    await using db = t.open(options)
    const { message } = await errorOf(() => db.exec(sql.insert(User).values([bob, bob])))
    expect(message).toContain(`Detail: Key (username)=(${SECRET})`)
    expect(message).toContain('Parameters:')
  })
})

test('no password is printed', async () => {
  const url = `postgres://app:${SECRET}@127.0.0.1:${await freePort()}/shop`
  await using db = connect(url, { connect_timeout: 1 })
  const error = await errorOf(() => db.exec(sql`select 1`))
  expect(error).toBeInstanceOf(ConnectionError)
  const misspelt = await errorOf(() => connect(url.replace('postgres', 'mysql')))
  const malformed = await errorOf(() => connect(url.replace(SECRET, `${SECRET}/more`)))
  for (const value of [db, error, misspelt, malformed]) expect(printed(value)).not.toContain(SECRET)
})

test('nor is it in a promise that is logged inside a transaction', async () => {
  const { url, drop } = await createDatabase()
  const withPassword = new URL(url)
  withPassword.password ||= SECRET
  const db = connect(withPassword.href)
  const shown = await db.transaction(async tx => {
    const pending = tx.exec(sql`select 1`)
    await pending
    return inspect(pending, { depth: null })
  })
  await db.close()
  await drop()
  expect(shown).toContain('Promise')
  expect(shown).not.toContain(withPassword.password)
})
