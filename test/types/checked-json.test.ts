import { inspect } from 'node:util'
import {
  BuildError,
  column,
  DecodeError,
  EncodeError,
  fn,
  type Insert,
  Model,
  pg,
  type Row,
  type RowOf,
  sql,
} from 'tusq'
import * as v from 'valibot'
import { beforeEach, describe, expect, expectTypeOf, test } from 'vitest'
import { z } from 'zod'
import { onBothDrivers } from '../support/databases.js'
import { collect, errorOf, untyped } from '../support/helpers.js'

const zodPrefs = z.object({ size: z.number().min(1), theme: z.string().default('light') })
const valibotPrefs = v.object({
  size: v.pipe(v.number(), v.minValue(1)),
  theme: v.optional(v.string(), 'light'),
})

const SETUP = 'create table account (id int primary key, prefs jsonb, history json[])'

onBothDrivers(SETUP, t => {
  describe.each([
    ['Zod', zodPrefs],
    ['Valibot', valibotPrefs],
  ])('with %s', (_, schema) => {
    const prefs = pg.jsonb(schema)
    class Account extends Model('account') {
      id = column(pg.int4).primaryKey()
      prefs = column(prefs).nullable()
      history = column(pg.array(pg.json(schema))).nullable()
    }
    const insert = sql.insert(Account)
    const accounts = sql.select(Account)
    const plain = pg.jsonb<{ size: number }>()
    const stored = () => t.db.all(sql`select prefs from account`.rows({ prefs: pg.jsonb() }))
    beforeEach(() => t.db.exec(sql`truncate account`).then(() => {}))

    const upsert = (value: Parameters<typeof insert.values>[0]) =>
      insert
        .values(value)
        .onConflict(a => a.id)
        .doUpdate('prefs')
    test('arrays of it go through sql.values', async () => {
      const history = pg.array(pg.json(schema)).nullable()
      const rows = sql.values({ id: pg.int4, history }, [
        { id: 1, history: [{ size: 1 }] },
        { id: 2, history: null },
      ])
      await t.db.exec(insert.fromSelect(sql.select(rows)))
      const found = await t.db.all(accounts.cols(a => a.history).orderBy(a => a.id))
      expect(found).toEqual([[{ size: 1, theme: 'light' }], null])
    })

    const writes: Record<string, (value: { size: number }) => Promise<unknown>> = {
      'one row': value => t.db.exec(upsert({ id: 1, prefs: value })),
      'a list': value => t.db.exec(upsert([{ id: 1, prefs: value }])),
      copyIn: value => t.db.copyIn(Account, [{ id: 1, prefs: value }]),
      'a parameter of the type': value =>
        t.db.exec(sql.cache({ prefs }, p => upsert({ id: 1, prefs: p.prefs }))({ prefs: value })),
      'a plain parameter': value =>
        t.db.exec(sql.cache({ plain }, p => upsert({ id: 1, prefs: p.plain }))({ plain: value })),
      'sql.value': value => t.db.exec(upsert({ id: 1, prefs: sql.value(value, plain) })),
      'sql.values': value => {
        const rows = sql.values({ id: pg.int4, prefs: plain }, [{ id: 1, prefs: value }])
        return t.db.exec(insert.fromSelect(sql.select(rows)))
      },
      'an update': async value => {
        await t.db.exec(upsert({ id: 1 }))
        return t.db.exec(sql.update(Account).set({ prefs: value }).allRows())
      },
      'a fallback': async value => {
        await t.db.exec(upsert({ id: 1 }))
        const set = (a: Account) => ({ prefs: fn.coalesce(a.prefs, sql.value(value, plain)) })
        return t.db.exec(sql.update(Account).set(set).allRows())
      },
    }

    test.each(Object.entries(writes))(
      '%s is checked, and stores what the schema gives',
      async (_, write) => {
        const error = await errorOf(() => write(untyped({ size: 'secret' })))
        expect(error).toBeInstanceOf(EncodeError)
        expect(error.message).toContain('does not fit its schema at size')
        expect(inspect(error)).not.toContain('secret')

        await write(untyped({ size: 2, extra: true }))
        expect(await stored()).toEqual([{ prefs: { size: 2, theme: 'light' } }])
      },
    )

    test('a value with another schema must fit this one too', async () => {
      const other = pg.jsonb(z.object({ size: z.number() }))
      const cached = sql.cache({ other }, p => upsert({ id: 1, prefs: p.other }))
      expect(() => upsert({ id: 1, prefs: sql.value({ size: 0 }, other) })).toThrow(/at size/)
      expect(() => cached({ other: { size: 0 } })).toThrow(/at size/)
      expect(await t.db.exec(cached({ other: { size: 1 } }))).toBe(1)
    })

    const reads: Record<string, () => Promise<unknown>> = {
      flat: () => t.db.all(accounts),
      cached: () => t.db.all(sql.cache({}, () => accounts)()),
      nested: () => t.db.one(sql.select().cols(() => accounts.nested())),
      'as JSON': async () => JSON.parse(await t.db.one(accounts.json())),
      streamed: () => collect(t.db.stream(accounts)),
    }

    test.each(Object.entries(reads))('a read is checked: %s', async (_, read) => {
      await t.db.exec(
        sql`insert into account values (1, '{"size": 2}', array['{"size": 3}'::json])`,
      )
      expect(await read()).toEqual([
        { id: 1, prefs: { size: 2, theme: 'light' }, history: [{ size: 3, theme: 'light' }] },
      ])
      await t.db.exec(sql`update account set prefs = '{"size": "secret"}'`)
      const error = await errorOf(read)
      expect(error).toBeInstanceOf(DecodeError)
      expect(error.message).toContain('does not fit its schema at size')
      expect(inspect(error)).not.toContain('secret')
    })

    test('parts of a value are not held to the whole schema', async () => {
      await t.db.exec(
        insert.values([
          { id: 1, prefs: { size: 2 } },
          { id: 2, prefs: null },
        ]),
      )
      const darken = sql.cache({ part: pg.jsonb<{ theme: string }>() }, p =>
        sql
          .update(Account)
          .set(a => ({ prefs: a.prefs.merge(p.part).set(['size'], 3) }))
          .where(a => a.prefs.contains({ theme: 'light' }))
          .returning(a => [a.prefs, a.prefs.get('size'), a.prefs.delete('size')]),
      )
      expect(await t.db.all(darken({ part: { theme: 'dark' } }))).toEqual([
        [{ size: 3, theme: 'dark' }, 3, { theme: 'dark' }],
      ])
    })
  })
})

describe('what is stored must read back', () => {
  const sent = (schema: z.ZodType, value: unknown) => () => sql.value(value, pg.jsonb(schema))

  test('a transformation is refused unless it leaves its own result alone', () => {
    expect(sent(z.string().trim(), ' a ')).not.toThrow()
    expect(
      sent(
        z.number().transform(n => n * 2),
        1,
      ),
    ).toThrow(/not read back.*map/)
    expect(sent(z.string().transform(Number), '1')).toThrow(/not read back.*map/)
    expect(sent(z.coerce.date(), '2024-03-01')).toThrow(/not read back.*map/)
  })

  test('JSON null is for the schema to judge', () => {
    expect(sent(z.string().nullable(), null)).not.toThrow()
    expect(sent(z.string(), null)).toThrow(EncodeError)
  })

  test('an asynchronous schema is refused', () => {
    expect(() =>
      pg.jsonb(
        v.pipeAsync(
          v.string(),
          v.checkAsync(async () => true),
        ),
      ),
    ).toThrow(/asynchronous/)
    expect(
      sent(
        z.string().refine(async () => true),
        'a',
      ),
    ).toThrow(/asynchronous/)
    const validate = () => Promise.reject(new Error('Nobody waits for this.'))
    expect(sent(untyped({ '~standard': { validate } }), 'a')).toThrow(/asynchronous/)
  })

  test('anything but a schema is refused', () => {
    for (const wrong of [null, {}, 'text'])
      expect(() => pg.json(untyped(wrong))).toThrow(BuildError)
  })
})

test('the schema gives the types', () => {
  class Account extends Model('account') {
    zod = column(pg.jsonb(zodPrefs))
    valibot = column(pg.json(valibotPrefs))
  }
  type Read = { size: number; theme: string }
  type Written = { size: number; theme?: string | undefined }
  expectTypeOf<Row<Account>>().toEqualTypeOf<{ zod: Read; valibot: Read }>()
  expectTypeOf<Insert<Account>>().toEqualTypeOf<{ zod: Written; valibot: Written }>()

  // A row that is older than the default lacks the key.
  const themes = sql.select(Account).cols(a => a.zod.getText('theme'))
  expectTypeOf<RowOf<typeof themes>>().toEqualTypeOf<string | null>()
  // @ts-expect-error: no such key
  sql.select(Account).cols(a => a.zod.get('colour'))
})
