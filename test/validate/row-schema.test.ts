import { sValidator } from '@hono/standard-validator'
import { initTRPC } from '@trpc/server'
import { fetchRequestHandler } from '@trpc/server/adapters/fetch'
import { Hono } from 'hono'
import { BuildError, column, type Insert, Model, pg, sql, type Update } from 'tusq'
import { createStatements } from 'tusq/schema'
import { insertSchema, type RowSchema, updateSchema } from 'tusq/validate'
import * as v from 'valibot'
import { beforeAll, describe, expect, expectTypeOf, test } from 'vitest'
import { z } from 'zod'
import { onBothDrivers } from '../support/databases.js'
import { range, untyped } from '../support/helpers.js'

const url = pg.text.map(
  text => new URL(text),
  value => value.href,
)
const euros = pg.int4.map(
  cents => cents / 100,
  value => Math.round(value * 100),
)

class Member extends Model('member') {
  id = column(pg.int4).primaryKey().identity({ always: true })
  name = column(pg.varchar(5))
  role = column(pg.enum('member_role', ['admin', 'guest'])).default('guest')
  points = column(pg.int8).default(0)
  seenAt = column(pg.timestamptz).nullable()
  home = column(url).nullable()
  fee = column(euros).nullable()
  slots = column(pg.array(pg.tstzrange)).nullable()
  prefs = column(pg.jsonb(z.object({ sizes: z.array(z.number()).default([]) }))).nullable()
}

const newMember = insertSchema(Member, { omit: ['role'] })

type Types<Schema extends RowSchema<unknown, unknown>> = NonNullable<Schema['~standard']['types']>

function rowOf<Output>(schema: RowSchema<unknown, Output>, body: unknown): Output {
  const result = schema['~standard'].validate(body)
  if (result.issues) throw new Error(JSON.stringify(result.issues))
  return result.value
}

function issuesOf(schema: RowSchema<unknown, unknown>, body: unknown) {
  return schema['~standard'].validate(body).issues ?? []
}

const pathsOf = (schema: RowSchema<unknown, unknown>, body: unknown) =>
  issuesOf(schema, body).map(issue => issue.path.join('.'))

const body = {
  name: 'Ann',
  points: '9007199254740993',
  seenAt: '2024-03-01T13:00:00.123456789+01:00',
  home: 'https://example.com/ann',
  fee: 12.5,
  slots: [{ lower: '2024-03-01T00:00Z', upper: null }],
  prefs: {},
}

test('a body becomes a row', () => {
  expect(rowOf(newMember, body)).toStrictEqual({
    name: 'Ann',
    points: 9007199254740993n,
    seenAt: new Date('2024-03-01T12:00:00.123Z'),
    home: new URL('https://example.com/ann'),
    fee: 12.5,
    slots: [{ lower: new Date('2024-03-01'), upper: null }],
    prefs: { sizes: [] },
  })
  expect(rowOf(updateSchema(Member), { home: null, fee: undefined })).toStrictEqual({ home: null })
})

test('each bad field has an issue with its path, and none quotes the value', () => {
  const secret = 'hunter2'
  const bad = {
    role: secret,
    points: secret,
    seenAt: secret,
    home: secret,
    fee: secret,
    slots: [{ lower: secret, other: 1 }, secret],
    prefs: { sizes: [1, secret] },
  }
  expect(pathsOf(insertSchema(Member), bad)).toEqual([
    ...['name', 'role', 'points', 'seenAt', 'home', 'fee'],
    ...['slots.0.lower', 'slots.0.upper', 'slots.0.other', 'slots.1', 'prefs.sizes.1'],
  ])
  expect(JSON.stringify(issuesOf(insertSchema(Member), bad))).not.toContain(secret)
  expect(pathsOf(updateSchema(Member), { name: null })).toEqual(['name'])
  for (const other of [null, [], 'text', new Map()]) expect(pathsOf(newMember, other)).toEqual([''])
})

test("a schema's own message is kept unless it has the value", () => {
  const schema = v.object({
    mail: v.pipe(
      v.string(),
      v.transform(text => text.replaceAll('-', '')),
      v.email(),
    ),
    code: v.pipe(v.string(), v.length(2, 'Use two letters.')),
  })
  class Form extends Model('form') {
    data = column(pg.jsonb(schema))
  }
  expect(issuesOf(insertSchema(Form), { data: { mail: 'hunter-2', code: 'xyz' } })).toEqual([
    { path: ['data', 'mail'], message: 'The value does not fit its schema.' },
    { path: ['data', 'code'], message: 'Use two letters.' },
  ])
})

test('a body has one form for each map', () => {
  type Id = string & { readonly brand: 'id' }
  class Mapped extends Model('mapped') {
    isOpen = column(
      pg.char(1).map(
        flag => flag === 'Y',
        isOpen => (isOpen ? 'Y' : 'N'),
      ),
    )
    words = column(
      pg.varchar(5).map(
        text => text.split(','),
        words => words.join(','),
      ),
    )
    links = column(
      pg.array(url).map(
        links => new Set(links),
        links => [...links],
      ),
    )
    id = column(
      pg.numeric.map(
        text => text as Id,
        id => id,
      ),
    )
    since = column(
      pg.jsonb(z.object({ at: z.iso.date() })).map(
        ({ at }) => new Date(at),
        at => ({ at: at.toISOString().slice(0, 10) }),
      ),
    )
  }
  const schema = insertSchema(Mapped)
  const good = {
    isOpen: false,
    words: ['a', 'b'],
    links: ['a:b'],
    id: 1,
    since: { at: '2024-03-01' },
  }
  expect(rowOf(schema, good)).toEqual({
    ...good,
    links: new Set([new URL('a:b')]),
    id: '1',
    since: new Date('2024-03-01'),
  })
  const bad = { isOpen: 'N', words: ['abc', 'def'], links: ['a:b', '?'], id: 'x', since: { at: 1 } }
  expect(pathsOf(schema, bad)).toEqual(['isOpen', 'words', 'links.1', 'id', 'since.at'])
  expectTypeOf<Types<typeof schema>['input']>().toEqualTypeOf<{
    isOpen: boolean
    words: string[]
    links: readonly string[]
    id: string | number
    since: { at: string }
  }>()
})

describe('a field that is not allowed never gets through', () => {
  class Aliased extends Member {
    get level() {
      return this.role
    }
  }

  test.each(['role', 'level', 'id', 'other', 'constructor', '__proto__'])('as %s', key => {
    const given = JSON.parse(`{"name": "Ann", "${key}": "admin"}`)
    for (const options of [{ omit: ['role'] }, { omit: ['level'] }, { pick: ['name'] }]) {
      for (const schema of [
        insertSchema(Aliased, untyped(options)),
        updateSchema(Aliased, untyped(options)),
      ]) {
        expect(issuesOf(schema, given)).toEqual([
          { path: [key], message: 'This field is not allowed.' },
        ])
      }
    }
  })

  test('by inheritance', () => {
    const heir = Object.assign(Object.create({ role: 'admin', fee: 1 }), { name: 'Ann' })
    const row = rowOf(newMember, heir)
    expect([row, 'role' in row]).toStrictEqual([{ name: 'Ann' }, false])
    expect(pathsOf(newMember, Object.create({ name: 'Ann' }))).toEqual(['name'])
  })

  test("a getter's name stands for a column that is allowed", () => {
    const schema = updateSchema(Aliased)
    const row = rowOf(schema, { level: 'admin' })
    expect([{ ...row }, row.level]).toEqual([{ role: 'admin' }, 'admin'])
    expect(pathsOf(schema, { role: 'guest', level: 'admin' })).toEqual(['level'])
  })

  test('by a mistake in the options', () => {
    // @ts-expect-error: no such key
    expect(() => insertSchema(Member, { omit: ['rol'] })).toThrow(/no key "rol"/)
    // @ts-expect-error: it is generated
    expect(() => updateSchema(Member, { pick: ['id'] })).toThrow(/generated/)
    // @ts-expect-error: one or the other
    expect(() => insertSchema(Member, { omit: ['role'], pick: ['name'] })).toThrow(BuildError)
    for (const options of [{ omit: 'role' }, { omits: ['role'] }, ['role']]) {
      expect(() => insertSchema(Member, untyped(options))).toThrow(BuildError)
    }
    expect(pathsOf(updateSchema(Member, { pick: [] }), { name: 'Ann' })).toEqual(['name'])
  })
})

test('a hostile body gets a bounded answer', () => {
  expect(issuesOf(newMember, { name: 'Ann', slots: range(50_000) })).toHaveLength(1000)
  const deep = JSON.parse(`${'['.repeat(5000)}${']'.repeat(5000)}`)
  expect(pathsOf(newMember, { name: 'Ann', prefs: deep, fee: deep })).toEqual(['fee', 'prefs'])
})

test("an asynchronous schema is the program's fault, not the body's", () => {
  class Slow extends Model('slow') {
    data = column(pg.jsonb(z.string().refine(async () => true)))
  }
  expect(() => issuesOf(insertSchema(Slow), { data: 'a' })).toThrow(/data.*asynchronous/)
})

test('the types are exact', () => {
  expectTypeOf<Types<typeof newMember>['output']>().toEqualTypeOf<Omit<Insert<Member>, 'role'>>()
  const changes = updateSchema(Member)
  expectTypeOf<Types<typeof changes>['output']>().toEqualTypeOf<Update<Member>>()
  const picked = insertSchema(Member, {
    pick: ['name', 'role', 'points', 'seenAt', 'home', 'fee', 'prefs'],
  })
  expectTypeOf<Types<typeof picked>['input']>().toEqualTypeOf<{
    name: string
    role?: 'admin' | 'guest' | undefined
    points?: string | number | undefined
    seenAt?: string | null | undefined
    home?: string | null | undefined
    fee?: number | null | undefined
    prefs?: { sizes?: number[] | undefined } | null | undefined
  }>()
  expectTypeOf(body).toExtend<Types<typeof newMember>['input']>()
})

onBothDrivers('', t => {
  beforeAll(() => t.db.batch(createStatements([Member])))
  const save = (row: Insert<Member>) =>
    t.db.one(
      sql
        .insert(Member)
        .values(row)
        .returning(m => m.points.cast(pg.text)),
    )
  const post = (json: unknown) => ({
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify(json),
  })

  test('Hono takes a schema as it is', async () => {
    const app = new Hono().post('/', sValidator('json', newMember), async c => {
      expectTypeOf(c.req.valid('json')).toEqualTypeOf<Omit<Insert<Member>, 'role'>>()
      return c.json(await save(c.req.valid('json')))
    })
    expect(await (await app.request('/', post(body))).json()).toBe(body.points)
    const refused = await app.request('/', post({ ...body, role: 'admin' }))
    expect([refused.status, await refused.json()]).toMatchObject([
      400,
      { error: [{ path: ['role'] }] },
    ])
  })

  test('tRPC takes a schema as it is', async () => {
    const trpc = initTRPC.create()
    const router = trpc.router({
      add: trpc.procedure.input(newMember).mutation(({ input }) => save(input)),
    })
    const caller = router.createCaller({})
    expect(await caller.add(body)).toBe(body.points)
    // @ts-expect-error: it is omitted
    await expect(caller.add({ name: 'Ann', role: 'admin' })).rejects.toMatchObject({
      code: 'BAD_REQUEST',
      cause: { issues: [{ path: ['role'] }] },
    })
    const req = new Request('http://localhost/add', post({ name: 'Too long' }))
    expect((await fetchRequestHandler({ endpoint: '', req, router })).status).toBe(400)
  })

  test('a row that was sent as JSON can be sent back', async () => {
    await save(rowOf(newMember, body))
    const first = sql
      .select(Member)
      .orderBy(m => m.id)
      .limit(1)
    const [{ id, ...sent }] = JSON.parse(await t.db.one(first.json()))
    expect({ id, ...rowOf(insertSchema(Member), sent) }).toEqual(await t.db.one(first))
  })
})
