// With no async context, nothing shows whether a statement comes from inside a savepoint.
Reflect.deleteProperty(process, 'getBuiltinModule')

const { sql } = await import('tusq')
const { connect } = await import('tusq/postgres')

const db = connect(process.argv[2])
await db
  .transaction(tx => tx.transaction(() => tx.exec(sql`select 1`)))
  .catch(error => console.log(error.message))
await db.close()

export {}
