export { createStatements } from './ddl.js'
