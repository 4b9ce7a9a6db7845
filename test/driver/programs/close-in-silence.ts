// Closes a database whose network has gone silent, and says what still holds the event loop.
import { setTimeout as sleep } from 'node:timers/promises'
import { pg, sql } from 'tusq'
import { serverDrivers } from '../../support/drivers.js'

const [driver, url] = process.argv.slice(2) as [keyof typeof serverDrivers, string]
const db = serverDrivers[driver](url)
await db.listen(sql.channel('news', pg.text), () => {})

let onSent = () => {}
const sent = new Promise<void>(resolve => {
  onSent = resolve
})
const silenced = db.transaction(tx => Promise.all([tx.exec(sql`select 'silence'`), onSent()]))
await sent
await sleep(100)
const work = Promise.allSettled([silenced, db.exec(sql`select 1`), db.transaction(() => 1)])
await db.close({ timeout: 50 })
const outcomes = (await work).map(outcome => outcome.status)

// A socket that was destroyed takes a turn of the loop to go.
await sleep(50)
await new Promise(setImmediate)
const alive = process.getActiveResourcesInfo().filter(kind => /TCP|Timeout/.test(kind))
console.log(JSON.stringify({ outcomes, alive }))
