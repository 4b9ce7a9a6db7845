import { sql } from 'tusq'
import { baseline, clean, info, migrate, repair, validate } from 'tusq/migrate'
import { expect, test } from 'vitest'
import { onEmptyDatabases } from '../support/databases.js'
import { createLog, folder, note, notes, scriptsRun, valuesOf } from './support.js'

/** Callbacks that note their own names. */
function noting(names: string): Record<string, string> {
  return Object.fromEntries(names.split(/\s+/).map(name => [`${name}.sql`, note(name)]))
}

onEmptyDatabases(t => {
  /** The log is outside the migrations' schema, so that it is there for every callback. */
  async function withLog(files: Record<string, string>) {
    await t.db.exec(sql.unsafe(createLog))
    return folder(files, { schemas: ['app'] })
  }
  const recorded = () =>
    t.db.transaction(tx => tx.all(scriptsRun), { settings: { search_path: 'app' } })

  test("run at Flyway's moments, by description, and get no row", async () => {
    const order = `afterConnect beforeValidate afterValidate createSchema beforeMigrate
      beforeEachMigrate beforeEachMigrateStatement V1__a afterEachMigrateStatement afterEachMigrate
      afterVersioned beforeRepeatables
      beforeEachMigrate beforeEachMigrateStatement R__b afterEachMigrateStatement afterEachMigrate
      afterMigrateApplied afterMigrate afterMigrate__1_first afterMigrate__2`
    const options = await withLog({
      ...noting(`${order} afterMigrateError afterMigrate__off`),
      'afterMigrate__off.sql.conf': 'shouldExecute=false',
    })
    expect((await migrate(t.db, options)).warnings).toEqual([])
    expect(await notes(t.db)).toEqual(order.split(/\s+/))
    expect(await recorded()).toEqual(['"app"', 'V1__a.sql', 'R__b.sql'])

    await t.db.exec(sql`truncate log`)
    await migrate(t.db, { ...options, skipDefaultCallbacks: true })
    await migrate(t.db, { ...options, validateOnMigrate: false })
    expect((await notes(t.db)).join(' ')).toBe(
      'afterConnect beforeMigrate afterMigrate afterMigrate__1_first afterMigrate__2',
    )
  })

  test('each of the other commands has its own', async () => {
    const commands = {
      Baseline: baseline,
      Info: info,
      Validate: validate,
      Repair: repair,
      Clean: clean,
    }
    const order = Object.keys(commands).flatMap(name => [`before${name}`, `after${name}`])
    const options = await withLog(noting(order.join(' ')))
    for (const command of Object.values(commands)) {
      await command(t.db, { ...options, cleanDisabled: false })
    }
    expect(await notes(t.db)).toEqual(order)
  })

  test("those around a file share its fate, and those for errors do not hide the file's", async () => {
    const options = await withLog({
      ...noting('V1__a beforeEachMigrate afterEachMigrateError afterMigrate'),
      'afterEachMigrate.sql': '\nselect 1 / 0',
      'afterMigrateError.sql': 'select nope',
    })
    const warnings: string[] = []
    const failing = migrate(t.db, {
      ...options,
      onProgress: ({ message }) => warnings.push(message),
    })
    await expect(failing).rejects.toThrow(/afterEachMigrate.sql, line 2: division by zero/)
    expect(warnings.at(-1)).toMatch(/afterMigrateError.sql, line 1/)
    expect(await notes(t.db)).toEqual(['afterEachMigrateError'])
    expect(await recorded()).toEqual(['"app"'])
  })

  test('a mistake in one stops the run before it starts, or says what stays', async () => {
    const first = { 'V1__log.sql': createLog }
    for (const [callback, message] of [
      [{ 'afterMigrate.sql': `select '\${who}'` }, /has no value/],
      [{ 'afterEachMigrate.sql': 'vacuum' }, /Move such statements to afterMigrate.sql/],
    ] as const) {
      await expect(migrate(t.db, folder({ ...first, ...callback }))).rejects.toThrow(message)
    }
    expect(await valuesOf(t.db, `select to_regclass('log')`)).toEqual([null])
    const failing = migrate(t.db, folder({ ...first, 'afterMigrate.sql': 'select 1 / 0' }))
    await expect(failing).rejects.toThrow(
      /callback afterMigrate, and what was done before it stays/,
    )
    expect(await t.db.all(scriptsRun)).toEqual(['V1__log.sql'])
  })

  test('what afterConnect and beforeMigrate set holds for every file, and no longer', async () => {
    const role = `r${crypto.randomUUID().slice(0, 8)}`
    const state = `concat_ws(' ', nullif(current_setting('role'), 'none'),
      current_setting('lock_timeout'), nullif(current_setting('app.tenant', true), ''))`
    const look = `insert into log (note) select ${state}; set lock_timeout = 1; reset role`
    const options = await withLog({
      'afterConnect.sql': `create role ${role} superuser; set role ${role}`,
      'beforeMigrate.sql': `set lock_timeout = '3s'; set app.tenant = 'a'`,
      'V1__a.sql': look,
      'V2__b.sql': look,
    })
    await migrate(t.db, options)
    expect(await notes(t.db)).toEqual([`${role} 3s a`, `${role} 3s a`])
    expect(await valuesOf(t.db, `select ${state}`)).toEqual(['0'])
    await t.db.exec(sql.unsafe(`drop owned by ${role}; drop role ${role}`))
  })
})
