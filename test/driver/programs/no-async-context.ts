// Runs as in a browser: with no async context and no tracing channel.
Reflect.deleteProperty(process, 'getBuiltinModule')

const { sql } = await import('tusq')
const { connect } = await import('tusq/postgres')

const db = connect(process.argv[2])
const seen = await db.transaction(async tx => {
  const count = await tx.transaction(inner => inner.exec(sql`select 1`))
  return { count, tx: tx.transactionStatus, db: db.transactionStatus }
})
await db.close()
console.log(JSON.stringify(seen))

export {}
