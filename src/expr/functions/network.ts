import { bool, cidr, inet, int4, text } from '../../types/pg.js'
import { defineFunction, defineOperator } from '../define.js'

/** `host`: the address alone, as text. */
export const host = defineFunction('host', [inet], text)
/** `masklen`: the length of the netmask. */
export const masklen = defineFunction('masklen', [inet], int4)
/** `network`: the network that an address is in. */
export const network = defineFunction('network', [inet], cidr)
/** `<<=`: the first address or network is in the second. */
export const isInSubnet = defineOperator('<<=', [inet, inet], bool)
