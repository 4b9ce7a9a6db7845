import { sql } from 'tusq'
import { checkModels, createStatements } from 'tusq/schema'
import { expect, test } from 'vitest'
import { onEmptyDatabases } from '../support/databases.js'
import { dump, empty } from './support.js'
import * as whole from './whole-models.js'

onEmptyDatabases(t => {
  test('makes just what the same schema written by hand makes', async () => {
    await t.db.exec(sql.unsafe(whole.wholeSql))
    const byHand = await dump(t.db)
    await empty(t.db)
    await t.db.batch(createStatements(whole))
    expect(await dump(t.db)).toEqual(byHand)
    await checkModels(t.db, whole)
  })
})
