export { isolate, type Rollback } from './isolate.js'
