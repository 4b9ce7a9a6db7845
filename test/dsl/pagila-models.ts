import { column, Model, pg } from 'tusq'

export class Actor extends Model('actor') {
  actorId = column(pg.int4).primaryKey().default()
  firstName = column(pg.text)
  lastName = column(pg.text)
}

export class Address extends Model('address') {
  addressId = column(pg.int4).primaryKey().default()
  cityId = column(pg.int4)
}

export class Category extends Model('category') {
  categoryId = column(pg.int4).primaryKey().default()
  name = column(pg.text)
}

export class City extends Model('city') {
  cityId = column(pg.int4).primaryKey().default()
  city = column(pg.text)
  countryId = column(pg.int4)
}

export class Country extends Model('country') {
  countryId = column(pg.int4).primaryKey().default()
  country = column(pg.text)
}

export class Customer extends Model('customer') {
  customerId = column(pg.int4).primaryKey().default()
  storeId = column(pg.int4)
  firstName = column(pg.text)
  lastName = column(pg.text)
  addressId = column(pg.int4)
}

export class Film extends Model('film') {
  filmId = column(pg.int4).primaryKey().default()
  title = column(pg.text)
  description = column(pg.text).nullable()
  rentalDuration = column(pg.int2).default(3)
  rentalRate = column(pg.numeric).default('4.99')
  length = column(pg.int2).nullable()
  rating = column(pg.enum('mpaa_rating', ['G', 'PG', 'PG-13', 'R', 'NC-17'])).nullable()
  specialFeatures = column(pg.array(pg.text)).nullable()
  fulltext = column(pg.tsvector)
}

export class FilmActor extends Model('film_actor') {
  actorId = column(pg.int4).primaryKey()
  filmId = column(pg.int4).primaryKey()
}

export class FilmCategory extends Model('film_category') {
  filmId = column(pg.int4).primaryKey()
  categoryId = column(pg.int4).primaryKey()
}

export class Inventory extends Model('inventory') {
  inventoryId = column(pg.int4).primaryKey().default()
  filmId = column(pg.int4)
}

export class Payment extends Model('payment') {
  paymentId = column(pg.int4).default()
  customerId = column(pg.int4)
  amount = column(pg.numeric)
  paymentDate = column(pg.timestamptz)
}

export class Rental extends Model('rental') {
  rentalId = column(pg.int4).primaryKey().default()
  rentalDate = column(pg.timestamptz)
  customerId = column(pg.int4)
  returnDate = column(pg.timestamptz).nullable()
}

export class Staff extends Model('staff') {
  firstName = column(pg.text)
}

export class Store extends Model('store') {
  storeId = column(pg.int4).primaryKey().default()
  managerStaffId = column(pg.int4)
}
