export { checkModels, type Drift, DriftError } from './check.js'
export { createStatements } from './ddl/create.js'
export type { Models } from './models.js'
export { type PulledModels, pullModels } from './pull/index.js'
