import fc from 'fast-check'
import { exists, fn, or, pg, sql } from 'tusq'
import { formatSql, sqlSerializer } from 'tusq/testing'
import { expect, test } from 'vitest'
import { onBothDrivers } from '../support/databases.js'
import { untyped } from '../support/helpers.js'
import { Order, shopSql, User } from '../support/shop.js'

expect.addSnapshotSerializer(sqlSerializer)

const adults = sql.with(
  'adults',
  sql
    .select(User)
    .cols(u => ({ id: u.id, city: u.city }))
    .where(u => u.isAdult()),
)
const row = { username: 'bob', email: 'b@x.io', age: 35 }

test('a select', () => {
  const query = sql
    .select({ a: adults })
    .leftJoin({ o: Order }, ({ a, o }) => [o.userId.eq(a.id), o.total.between(1, 9n)])
    .cols(({ a }) => [a.city, fn.count().filter([a.id.gt(1), a.id.lt(9)])])
    .where(({ a, o }) => [
      or(a.city.isDistinctFrom('FROM "x", y'), o.placedAt.gt(new Date(0))),
      exists(sql.select(User).where(u => u.id.in([1, 2]))),
    ])
    .groupBy(({ a }) => a.city)
    .orderBy(({ a }) => a.city.desc())
    .limit(5)
  expect(query).toMatchInlineSnapshot(`
    WITH "adults" ("id", "city") AS (
      SELECT
        "user_profile"."id",
        "user_profile"."city"
      FROM "user_profile"
      WHERE "user_profile"."age" >= $1
    )
    SELECT
      "a"."city",
      count(*) FILTER (WHERE "a"."id" > $2 AND "a"."id" < $3)
    FROM "adults" AS "a"
    LEFT JOIN "purchase" AS "o" ON "o"."user_id" = "a"."id"
      AND "o"."total" BETWEEN $4 AND $5
    WHERE ("a"."city" IS DISTINCT FROM $6 OR "o"."placed_at" > $7)
      AND EXISTS (
        SELECT
        FROM "user_profile"
        WHERE "user_profile"."id" = ANY($8)
      )
    GROUP BY "a"."city"
    ORDER BY "a"."city" DESC
    LIMIT $9
    -- $1 = 18
    -- $2 = 1
    -- $3 = 9
    -- $4 = 1
    -- $5 = 9n
    -- $6 = "FROM \\"x\\", y"
    -- $7 = 1970-01-01T00:00:00.000Z
    -- $8 = [1, 2]
    -- $9 = 5
  `)
})

test('writes', () => {
  const upsert = sql
    .insert(User)
    .values({ ...row, data: { company: 'Acme', residents: [] } })
    .onConflict(u => u.username)
    .doUpdate('email', 'age')
    .returning(u => u.id)
  const merge = sql
    .merge({ u: User })
    .using({ o: Order }, ({ u, o }) => u.id.eq(o.userId))
    .whenMatched()
    .update({ city: null })
  expect(upsert).toMatchInlineSnapshot(`
    INSERT INTO "user_profile" ("username", "email_address", "age", "data")
    VALUES
      ($1, $2, $3, $4)
    ON CONFLICT ("username")
    DO UPDATE
    SET
      "email_address" = "excluded"."email_address",
      "age" = "excluded"."age"
    RETURNING
      "user_profile"."id"
    -- $1 = "bob"
    -- $2 = "b@x.io"
    -- $3 = 35
    -- $4 = {"company": "Acme", "residents": []}
  `)
  expect({ merge }).toMatchInlineSnapshot(`
    {
      "merge": MERGE INTO "user_profile" AS "u"
      USING "purchase" AS "o" ON "u"."id" = "o"."user_id"
      WHEN MATCHED THEN UPDATE
      SET
        "city" = $1
      -- $1 = null,
    }
  `)
})

test('a cached statement, with and without its arguments', () => {
  const remove = sql.cache({ id: pg.int4 }, p =>
    sql.delete(User).where(u => [u.id.eq(p.id), u.age.lt(3)]),
  )
  expect(remove).toMatchInlineSnapshot(`
    DELETE FROM "user_profile"
    WHERE "user_profile"."id" = $1
      AND "user_profile"."age" < $2
    -- $1 = :id
    -- $2 = 3
  `)
  expect(formatSql(remove({ id: 7 }))).toBe(formatSql(remove).replace(':id', '7'))
})

test('the serializer leaves all else alone, and the formatter refuses it', () => {
  const component = Object.assign(() => {}, { render: () => '' })
  for (const other of [null, 'text', [], component, { render: component }, sql.insert(User)]) {
    expect(sqlSerializer.test(other)).toBe(false)
  }
  expect(() => formatSql(untyped(sql.insert(User)))).toThrow(/finished statement/)
})

const fragments = [
  'select',
  'from',
  'where',
  'and',
  'case',
  'end',
  '(',
  ')',
  ',',
  ';',
  '[',
  "'a  b'",
  '$$ x\n$$',
  '-- c\n',
  ' ',
  '\n',
  '"FROM"',
  '1',
]

test('only white space changes, and only once', () => {
  const property = fc.property(
    fc.array(fc.constantFrom(...fragments), { maxLength: 40 }),
    parts => {
      const text = parts.join(' ')
      const formatted = formatSql(text)
      expect(formatted.replace(/\s/g, '')).toBe(text.replace(/\s/g, ''))
      expect(formatted.match(/'a {2}b'|\$\$ x\n\$\$/g)).toEqual(
        text.match(/'a {2}b'|\$\$ x\n\$\$/g),
      )
      expect(formatSql(formatted)).toBe(formatted)
    },
  )
  fc.assert(property, { numRuns: 2000 })
})

onBothDrivers(shopSql, t => {
  test('formatted SQL means the same', async () => {
    const text = `select 'a'\n'b' || ( -- note\n left(u.username, 1)) from user_profile u -- why\n where id between 1 and 2 order by id`
    const run = (source: string) => t.db.all(sql.unsafe(source).rows({ value: pg.text }))
    expect(await run(formatSql(text))).toEqual([{ value: 'aba' }, { value: 'abb' }])
  })
})
