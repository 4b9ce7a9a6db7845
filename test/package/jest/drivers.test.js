// Run by Jest as CommonJS, with no configuration.
const { column, Model, pg, QueryError, sql } = require('tusq')
const { connect } = require('tusq/postgres')
const { createStatements } = require('tusq/schema')
const { createTestDatabase, isolate, sqlSerializer } = require('tusq/testing')

class File extends Model('file') {
  name = column(pg.text).primaryKey()
  bytes = column(pg.bytea)
  savedAt = column(pg.timestamptz)
  meta = column(pg.jsonb())
}

const file = { name: 'a', bytes: Uint8Array.of(1), savedAt: new Date(0), meta: { tags: ['x'] } }
const insert = sql.insert(File).values(file)

async function onServer() {
  const db = connect(process.env.DATABASE_URL)
  await db.batch(createStatements([File]))
  return db
}

describe.each([
  ['postgres', onServer],
  ['pglite', () => createTestDatabase({ models: [File] })],
])('on %s', (_, open) => {
  let db
  let rollBack
  beforeAll(async () => {
    db = await open()
  }, 120_000)
  beforeEach(async () => {
    rollBack = await isolate(db)
  })
  afterEach(() => rollBack())
  afterAll(() => db.close())

  test("rows are made of the test's own classes", async () => {
    expect(await db.one(insert.returning())).toStrictEqual(file)
  })

  test('copies in, and streams out', async () => {
    await db.copyIn(File, [file])
    const rows = []
    for await (const row of db.stream(sql.select(File))) rows.push(row)
    expect(rows).toStrictEqual([file])
  })

  test('an error rolls its transaction back', async () => {
    const twice = db.transaction(async () => {
      await db.exec(insert)
      await db.exec(insert)
    })
    await expect(twice).rejects.toThrow(QueryError)
    expect(await db.one(sql.count(File))).toBe(0)
  })
})

test('snapshots show SQL', () => {
  expect.addSnapshotSerializer(sqlSerializer)
  expect(sql.count(File)).toMatchInlineSnapshot(`
SELECT
  count(*)
FROM "file"
`)
})
