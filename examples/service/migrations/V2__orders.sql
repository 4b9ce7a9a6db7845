CREATE TABLE purchase (
  id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  reference text NOT NULL UNIQUE,
  placed_at timestamptz NOT NULL DEFAULT now()
);

CREATE TABLE purchase_line (
  order_id int NOT NULL REFERENCES purchase ON DELETE CASCADE,
  sku text NOT NULL REFERENCES product,
  quantity int NOT NULL CHECK (quantity > 0),
  PRIMARY KEY (order_id, sku)
);
