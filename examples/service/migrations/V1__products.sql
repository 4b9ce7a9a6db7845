CREATE TABLE product (
  sku text NOT NULL,
  name text NOT NULL,
  category text,
  price numeric(10,2) NOT NULL,
  stock integer NOT NULL DEFAULT 0,
  CONSTRAINT product_pkey PRIMARY KEY (sku),
  CONSTRAINT price_not_negative CHECK (price >= 0),
  CONSTRAINT enough_stock CHECK (stock >= 0)
);
