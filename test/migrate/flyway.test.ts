// The formats that are shared with Flyway. A change here would strand users' databases.
import fc from 'fast-check'
import { sql } from 'tusq'
import { baseline, info, migrate, repair, validate } from 'tusq/migrate'
import { checkModels } from 'tusq/schema'
import { expect, test } from 'vitest'
import { checksumOf } from '../../src/migrate/files/checksum.js'
import { lockKey } from '../../src/migrate/lock.js'
import { compareVersions } from '../../src/migrate/version.js'
import { onEmptyDatabases } from '../support/databases.js'
import { folder, HistoryRow, historyRows, scriptsRun, valuesOf } from './support.js'

test('checksums', () => {
  const texts = ['', 'SELECT 1;\r\n', "SELECT 'é';", 'SELECT 1;\nSELECT 2;']
  expect(texts.map(checksumOf)).toEqual([0, 78787420, 1526126742, -1665099012])
})

test('lock keys', () => {
  expect(lockKey('"public"."flyway_schema_history"')).toBe(77433833903597)
  expect(lockKey('"app"."flyway_schema_history"')).toBe(77431436970681)
  expect(lockKey('"concurrent_test"."schema_version"')).toBe(77431133147203)
})

test('versions compare part by part, as integers of any size', () => {
  const parts = fc.array(fc.oneof(fc.bigInt(0n, 11n), fc.bigInt(0n, 10n ** 25n)), {
    minLength: 1,
    maxLength: 4,
  })
  const property = fc.property(parts, parts, (a, b) => {
    const differences = [0, 1, 2, 3].map(index => (a[index] ?? 0n) - (b[index] ?? 0n))
    const expected = Math.sign(Number(differences.find(difference => difference !== 0n) ?? 0))
    expect(Math.sign(compareVersions(a.join('.'), `0${b.join('_00')}.0`))).toBe(expected)
  })
  fc.assert(property, { numRuns: 2000 })
})

const columns = historyRows.cols(r => [
  r.installedRank,
  r.version,
  r.description,
  r.type,
  r.script,
  r.checksum,
])

onEmptyDatabases(t => {
  test('writes the table and the rows that Flyway would', async () => {
    const long = 'd'.repeat(201)
    const files = {
      'sub/V001_10__Add_a_thing.SQL': 'SELECT 1;',
      'V1.9.sql': '',
      [`V2__${long}.sql`]: '',
      'R__a_b.sql': `SELECT \${N};`,
    }
    await migrate(t.db, folder(files, { schemas: ['a', 'public', 'b"'], placeholders: { n: '1' } }))
    expect(await t.db.all(columns.withSchema('a'))).toEqual([
      [0, null, '<< Flyway Schema Creation >>', 'SCHEMA', '"a","b"""', null],
      [1, '1.9', '', 'SQL', 'V1.9.sql', 0],
      [2, '001.10', 'Add a thing', 'SQL', 'sub/V001_10__Add_a_thing.SQL', 78787420],
      [3, '2', `${'d'.repeat(197)}...`, 'SQL', `V2__${long}.sql`, 0],
      [4, null, 'a b', 'SQL', 'R__a_b.sql', 78787420],
    ])
    const [user] = await valuesOf(t.db, 'select current_user')
    expect(await t.db.first(historyRows.withSchema('a'))).toMatchObject({
      installedBy: user,
      success: true,
    })

    await checkModels(t.db, [HistoryRow], { schema: 'a' })
    const indexes = `select indexname from pg_indexes where schemaname = 'a' order by 1`
    expect(await valuesOf(t.db, indexes)).toEqual([
      'flyway_schema_history_pk',
      'flyway_schema_history_s_idx',
    ])
  })

  test('a baseline comes before the row of its schemas', async () => {
    await baseline(t.db, { schemas: ['a'], baselineVersion: '4_2' })
    expect(await t.db.all(columns.withSchema('a'))).toEqual([
      [1, '4.2', '<< Flyway Baseline >>', 'BASELINE', '<< Flyway Baseline >>', null],
      [2, null, '<< Flyway Schema Creation >>', 'SCHEMA', '"a"', null],
    ])
  })

  test("goes on from Flyway's history", async () => {
    await migrate(t.db, folder({}))
    const rows = [
      [null, '<< Flyway Schema Creation >>', 'SCHEMA', '"public"', null],
      ['1', 'old', 'SQL_BASELINE', 'B1__old.sql', 5],
      ['2.0', 'moved', 'SQL', 'elsewhere/V2.0__moved.sql', 78787420],
      ['3', 'restored', 'SQL', 'V3__restored.sql', 1],
      ['3', 'restored', 'DELETE', 'V3__restored.sql', 1],
      [null, 'raw', 'SQL', 'R__raw.sql', 1],
      [null, 'raw', 'SQL', 'R__raw.sql', checksumOf(`SELECT \${n};`)],
    ] as const
    const stored = rows.map(([version, description, type, script, checksum], installedRank) => {
      const rest = { installedBy: 'flyway', executionTime: 0, success: true }
      return { installedRank, version, description, type, script, checksum, ...rest }
    })
    await t.db.exec(sql.insert(HistoryRow).values(stored))

    const files = {
      'V1__first.sql': 'not run',
      'V2__moved.sql': 'SELECT 1;',
      'V3__restored.sql': '',
      'R__raw.sql': `SELECT \${n};`,
    }
    const options = folder(files, { placeholders: { n: '2' } })
    expect((await info(t.db, options)).map(({ script, state }) => [script, state])).toEqual([
      ['B1__old.sql', 'baseline'],
      ['elsewhere/V2.0__moved.sql', 'applied'],
      ['V3__restored.sql', 'deleted'],
      ['V3__restored.sql', 'pending'],
      ['R__raw.sql', 'superseded'],
      ['R__raw.sql', 'applied'],
    ])
    expect(await migrate(t.db, options)).toMatchObject({
      applied: [{ version: '3' }],
      version: '3',
    })
    await validate(t.db, options)
    expect(await repair(t.db, options)).toEqual({ removed: [], deleted: [], realigned: [] })
    expect(await t.db.all(scriptsRun)).toHaveLength(8)
  })
})
