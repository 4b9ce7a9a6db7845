CREATE TABLE product (
  sku text PRIMARY KEY,
  name text NOT NULL,
  category text,
  price numeric(10, 2) NOT NULL CHECK (price >= 0),
  stock int NOT NULL DEFAULT 0 CONSTRAINT enough_stock CHECK (stock >= 0)
);

CREATE INDEX ON product (price, sku);
