import { column, type Database, Model, type ModelClass, pg, sql } from 'tusq'
import { checkModels, createStatements, pullModels } from 'tusq/schema'
import { describe, expect, test } from 'vitest'
import { valuesOf } from '../migrate/support.js'
import { compileErrors, compilers } from '../support/compile.js'
import { onEmptyDatabases, useDatabase } from '../support/databases.js'
import { untyped } from '../support/helpers.js'
import { hasPagila, pagilaSql } from '../support/pagila.js'
import { hardSql } from './hard-schema.js'
import { dump, empty, load } from './support.js'
import { wholeSql } from './whole-models.js'

const oddColumns = [
  'with space',
  'quo"te',
  "it's",
  'MixedCase',
  'UPPER_CASE',
  'größe',
  '名前',
  '😀',
  '1st',
  'class',
  'in',
  'instanceof',
  'static',
  'get',
  'async',
  'constructor',
  '__proto__',
  'to_string',
  'then',
  'userId',
  'user_id',
  'user id',
  'back\\slash',
  'line\nbreak\u2028',
  `\`\${x}\``,
  '*/',
  '-',
  '+',
]
const oddTables = [
  'model',
  'object',
  'order items',
  'order_items',
  'class',
  '2fa',
  '表',
  '?',
  'Promise',
]
const hostile = `*/ \`\${process.exit(1)}\` '\\ \u2028 "`

async function createOddNames(db: Database) {
  const literal = sql.unsafe(`'${hostile.replaceAll("'", "''")}'`)
  const columns = oddColumns.map(
    name => sql`${sql.id(name)} text not null default ${literal} || ''`,
  )
  await db.exec(sql`create type ${sql.id(hostile)} as enum (${literal})`)
  for (const name of oddTables) {
    await db.exec(sql`
      create table ${sql.id(name)} (${sql.join(columns)}, e ${sql.id(hostile)} default ${literal});
      comment on table ${sql.id(name)} is ${literal}`)
  }
  const odd = sql.id(hostile)
  await db.exec(sql`
    create schema ${odd};
    create sequence ${odd}.${odd};
    create domain ${odd}.d as text default ${literal} constraint __proto__ check (value <> ${literal});
    alter table model add constraint ${odd} check ("it's" <> ${literal} || ${literal}),
      add check ("with space" <> 'and(') not valid, add unique ("*/", "__proto__");
    create index on model (("😀" || ${literal})) where e = ${literal};
    comment on constraint ${odd} on model is ${literal};
    comment on column model.class is ${literal}`)
}

function classesOf(module: Record<string, unknown>): Record<string, ModelClass> {
  return untyped(
    Object.fromEntries(Object.entries(module).filter(([, value]) => typeof value === 'function')),
  )
}

onEmptyDatabases(t => {
  async function pullAndLoad(options: Parameters<typeof pullModels>[1] = {}) {
    const { source, warnings } = await pullModels(t.db, options)
    const module = await load(source)
    await checkModels(t.db, module, { strict: true })
    return { source, warnings, module, models: classesOf(module) }
  }

  /** Builds the database again from the module alone, and pulls that. */
  async function pullRebuilt(module: Record<string, unknown>) {
    await empty(t.db)
    await t.db.batch(createStatements(module))
    return (await pullModels(t.db)).source
  }

  test('gives readable models, from which DDL makes the same schema', async () => {
    await t.db.exec(sql.unsafe(hardSql))
    const before = await dump(t.db)
    const { source, warnings, module } = await pullAndLoad()
    await expect(source).toMatchFileSnapshot('pulled.snapshot.txt')
    expect(warnings).toEqual([
      expect.stringMatching(/archive.copy .* team/),
      expect.stringMatching(/team.place .* point/),
    ])

    expect(await pullRebuilt(module)).toBe(source)
    const after = await dump(t.db)
    // The server prints this one otherwise once it has run its own text.
    expect(before.filter(fact => !after.includes(fact))).toEqual([
      expect.stringContaining('label_short'),
    ])
    expect(after).toHaveLength(before.length)
  })

  test('keeps all that a model can declare', async () => {
    await t.db.exec(sql.unsafe(wholeSql))
    const before = await dump(t.db)
    const { source, module } = await pullAndLoad()
    expect(await pullRebuilt(module)).toBe(source)
    expect(await dump(t.db)).toEqual(before)
  })

  test("keeps PostgreSQL 18's columns and constraints", async context => {
    const [version] = await valuesOf(t.db, 'show server_version_num')
    context.skip(Number(version) < 180_000)
    await t.db.exec(sql`
      create table stay (
        room int4range, during daterange, nights int constraint nights_known not null,
        hours int generated always as (nights * 24) virtual,
        constraint positive check (nights > 0) not enforced,
        primary key (room, during without overlaps)
      );
      create table cleaning (
        room int4range, during daterange, foreign key (room, period during) references stay
      )`)
    const before = await dump(t.db)
    const { source, module } = await pullAndLoad()
    expect(source).toContain("t.notNull(row.nights, 'nights_known')")
    expect(await pullRebuilt(module)).toBe(source)
    expect(await dump(t.db)).toEqual(before)
  })

  test('reads timestamps as strings if it is asked to, with every microsecond', async () => {
    await t.db.exec(sql`
      create domain moment as timestamptz;
      create table log (at timestamptz default now(), local timestamp(6), own moment, all_at timestamptz[]);
      insert into log select at, at, at, array[at] from (values (timestamptz '2024-03-01 12:00:00.123456Z')) as v (at)`)
    const { models } = await pullAndLoad({ timestamps: 'string' })
    const at = '2024-03-01T12:00:00.123456Z'
    expect(await t.db.one(sql.select(untyped(models.Log)))).toEqual({
      at,
      local: expect.stringMatching(/:00\.123456$/),
      own: at,
      allAt: [at],
    })
    await expect(pullModels(t.db, untyped({ timestamps: 'text' }))).rejects.toThrow(/date, string/)
  })

  test("gives one text whatever the session's settings, and leaves those as they are", async () => {
    await t.db.exec(sql`
      create table offer (ends timestamptz default '2030-01-01 00:00Z', lasts interval default '2 days')`)
    const { source } = await pullModels(t.db)
    const settings = { TimeZone: 'Asia/Tokyo', IntervalStyle: 'iso_8601' }
    await t.db.transaction(
      async tx => {
        expect((await pullModels(tx)).source).toBe(source)
        await checkModels(tx, await load(source), { strict: true })
        expect(await valuesOf(tx, 'show timezone')).toEqual(['Asia/Tokyo'])
      },
      { settings },
    )
  })

  test('warns of a column that differs in a partition', async () => {
    await t.db.exec(sql`
      create table log (n int) partition by list (n);
      create table log_rest partition of log (n default 1) default`)
    expect((await pullModels(t.db)).warnings).toEqual([expect.stringContaining('log_rest.n has')])
  })

  test('warns of what DDL needs and a model cannot declare', async () => {
    await t.db.exec(sql`
      create schema auth; create table auth.account (id int primary key);
      create function next_code() returns text return 'a';
      create table profile (account_id int references auth.account, code text default next_code())`)
    const before = await dump(t.db)
    const { warnings, module } = await pullAndLoad({ schemas: ['public'] })
    expect(warnings).toEqual([
      expect.stringContaining('profile refers to auth.account'),
      expect.stringContaining('function next_code()'),
    ])
    await t.db.exec(sql`drop table profile`)
    await t.db.batch(createStatements(module))
    expect(await dump(t.db)).toEqual(before)
  })

  test('any legal name gives code that works', async () => {
    await createOddNames(t.db)
    const { source, module, models } = await pullAndLoad()
    expect(Object.keys(models)).toHaveLength(oddTables.length)
    for (const model of Object.values(models)) {
      const defaults = await t.db.one(sql.insert(model).values({}).returning())
      expect(Object.values(defaults)).toEqual([...oddColumns, 'e'].map(() => hostile))

      const keys = Object.keys(defaults).slice(0, -1)
      const named = Object.fromEntries(keys.map((key, index) => [key, oddColumns[index]]))
      const stored = await t.db.one(sql.insert(model).values(untyped(named)).returning())
      expect(stored).toMatchObject(named)
    }
    expect(await valuesOf(t.db, `select "user id" from "?" where "in" = 'in'`)).toEqual(['user id'])
    expect(Object.keys(models).filter(name => name in globalThis)).toEqual([])
    expect(await pullRebuilt(module)).toBe(source)
  })

  test('takes only the schemas that are asked for', async () => {
    expect((await pullModels(t.db)).source).toBe('export {}\n')
    await t.db.exec(sql.unsafe(hardSql))
    const { source } = await pullModels(t.db, { schemas: ['app'] })
    expect(Object.keys(classesOf(await load(source)))).toEqual(['Member'])
    await expect(pullModels(t.db, { schemas: ['ap'] })).rejects.toThrow(/app.*"ap"/)
  })

  test('warns of an empty database, and of a domain that cannot be compared', async () => {
    expect((await pullModels(t.db)).warnings).toEqual([expect.stringContaining('no tables')])
    await t.db.exec(sql`
      create type state as enum ('new'); create domain known as state;
      create table job (state known); insert into job values ('new')`)
    const { warnings } = await pullModels(t.db)
    expect(warnings).toEqual([expect.stringContaining('first call cast(stateEnum)')])

    const stateEnum = pg.enum('state', ['new'])
    class Job extends Model('job') {
      state = column(stateEnum).nullable()
    }
    expect(await t.db.one(sql.count(Job).where(j => j.state.cast(stateEnum).eq('new')))).toBe(1)
  })

  test.runIf(hasPagila)('models of Pagila pass the check and read every row', async () => {
    await t.db.exec(sql.unsafe(pagilaSql()))
    const { source, module, models } = await pullAndLoad()
    const tables = Array.from(source.matchAll(/class (\w+) extends Model\('(\w+)'/g))
    expect(tables.length).toBeGreaterThan(20)
    for (const [, className = '', table = ''] of tables) {
      const isEmpty = `select not relispopulated from pg_class where relname = '${table}'`
      if ((await valuesOf(t.db, isEmpty))[0] === 't')
        await t.db.exec(sql`refresh materialized view ${sql.id(table)}`)
      const rows = await t.db.all(sql.select(models[className] as ModelClass))
      expect([`${rows.length}`], table).toEqual(
        await valuesOf(t.db, `select count(*) from ${table}`),
      )
    }

    const withoutViews = source.replace(/\nexport class [^\n]*view: true.*?\n\}\n/gs, '')
    expect(await pullRebuilt(module)).toBe(withoutViews)
  })
})

describe('pulled code', () => {
  const t = useDatabase('postgres', '', 'each')
  const run = (text: string) => () => t.db.exec(sql.unsafe(text))

  test.each(compilers)('compiles on %s', async compiler => {
    const schemas = [run(hardSql), run(wholeSql), () => createOddNames(t.db)]
    const files: Record<string, string> = {}
    for (const [index, create] of [
      ...schemas,
      ...(hasPagila ? [run(pagilaSql())] : []),
    ].entries()) {
      await create()
      const timestamps = index === 0 ? 'string' : 'date'
      files[`models-${index}.ts`] = (await pullModels(t.db, { timestamps })).source
      await empty(t.db)
    }
    expect(await compileErrors(compiler, files)).toEqual([])
  })
})
