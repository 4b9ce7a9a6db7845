// Besides its own rule, every case checks that the server raises no error of syntax or of types.
import type { AnyOracle } from '../engine/oracle.js'
import { absent } from './absent.js'
import { bulk } from './bulk.js'
import { cached } from './cached.js'
import { declared } from './declared.js'
import { drivers } from './drivers.js'
import { json } from './json.js'
import { lists } from './lists.js'
import { literals } from './literals.js'
import { locks } from './locks.js'
import { nested } from './nested.js'
import { once } from './once.js'
import { pages } from './pages.js'
import { partition } from './partition.js'
import { routes } from './routes.js'
import { seeks } from './seeks.js'
import { sides } from './sides.js'
import { summarized } from './summarized.js'

export const oracles: readonly AnyOracle[] = [
  absent,
  bulk,
  cached,
  declared,
  drivers,
  json,
  lists,
  literals,
  locks,
  nested,
  once,
  pages,
  partition,
  routes,
  seeks,
  sides,
  summarized,
]
