export { createTestDatabase, type TestDatabaseOptions } from './database.js'
export { formatSql, type Renderable, sqlSerializer } from './format.js'
export { isolate, type Rollback } from './isolate.js'
