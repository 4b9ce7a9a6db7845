// Folders and histories as teams bring them from other tools.
import { sql } from 'tusq'
import { migrate, repair } from 'tusq/migrate'
import { expect, test } from 'vitest'
import { onEmptyDatabases } from '../support/databases.js'
import { createLog, folder, historyRows, note, notes, valuesOf } from './support.js'

const first = { 'V1__log.sql': createLog }
const dropLog = 'drop table log;'

const refused = [
  [{ 'V2__a.sql': `begin;\n${note('a')}\nROLLBACK;` }, /V2__a.sql, line 3: .*Write COMMIT/],
  [{ 'V2__a.sql': `${note('a')} abort work; commit; select 'done'` }, /ends by rolling/],
  [
    { 'V2__a.sql': `begin; ${note('a')} rollback`, 'V2__a.sql.conf': 'executeInTransaction=false' },
    /ends by rolling/,
  ],
  [{ 'V2__a.sql': `${note('a')} begin; rollback; ${note('b')}` }, /SAVEPOINT/],
  [{ 'V2__a.sql': `${note('a')} prepare transaction 'a'` }, /uncommitted/],
  [
    { 'V2__a.sql': `-- +goose Up\n${note('a')}\n\n-- +goose Down\n${dropLog}` },
    /V2__a.sql, line 4: The down part of a goose migration.*Delete this line/,
  ],
  [{ 'V2__a.sql': `-- migrate:up\r\n${note('a')}\r\n-- migrate:down\r\n${dropLog}` }, /dbmate/],
  [{ 'V2__a.sql': `-- Up\n${note('a')}\n-- Down\n${dropLog}` }, /line 3: The down part/],
  [{ 'V2__a.down.sql': dropLog }, /V2__a.down.sql: It undoes a migration/],
  [{ 'V2__a.up.sql': '', 'V2__a.down.sql': dropLog }, /V2__a.down.sql undoes a migration/],
  [{ '20240101120000_add_a/migration.sql': '' }, /Prisma.*Name it V20240101120000__add_a.sql/],
] as const

onEmptyDatabases(t => {
  test('a file whose work would not stay is refused, and nothing is recorded', async () => {
    for (const [files, message] of refused) {
      await expect(migrate(t.db, folder({ ...first, ...files }))).rejects.toThrow(message)
    }
    expect(await valuesOf(t.db, `select to_regclass('flyway_schema_history')`)).toEqual([null])
  })

  test('a folder in which nothing is a migration is no success', async () => {
    for (const name of ['deploy/users.sql', '20240101_users.js', '1_a/up.sql']) {
      await expect(migrate(t.db, folder({ [name]: '' }))).rejects.toThrow(/run baseline/)
    }
  })

  test('what only looks like that runs', async () => {
    const files = {
      ...first,
      'V2__empty_down.sql': `-- +goose Up\n${note('a')}\n-- +goose Down\n`,
      'V3__scale_down.sql': `-- down\n${note('\n-- migrate:down\n')}`,
      'V4__savepoint.sql': `${note('b')} savepoint s; ${note('no')} rollback to s`,
      'V5__isolated.sql': `begin isolation level serializable; ${note('c')} commit`,
    }
    await migrate(t.db, folder(files))
    expect(await notes(t.db)).toEqual(['a', '\n-- migrate:down\n', 'b', 'c'])
  })

  test('the rows of Java migrations are kept, by the advice and by repair', async () => {
    await migrate(t.db, folder(first))
    await t.db.exec(sql`insert into flyway_schema_history values
      (2, '2', 'Backfill', 'JDBC', 'db.migration.V2__Backfill', null, 'app', now(), 1, true)`)
    const options = folder({ ...first, 'V3__a.sql': note('a') })
    await expect(migrate(t.db, options)).rejects.toThrow(
      /V2__Backfill is a Java .*set ignoreMigrationPatterns to \["\*:future","versioned:missing"\]/,
    )
    expect((await repair(t.db, options)).deleted).toEqual([])
    await migrate(t.db, { ...options, ignoreMigrationPatterns: ['*:future', 'versioned:missing'] })
    expect(await t.db.all(historyRows.cols(row => row.type))).toEqual(['SQL', 'JDBC', 'SQL'])
  })
})
