SET LOCAL lock_timeout = '5s';

CREATE TABLE purchase (
  id integer NOT NULL GENERATED ALWAYS AS IDENTITY,
  reference text NOT NULL,
  placed_at timestamptz NOT NULL DEFAULT now(),
  CONSTRAINT purchase_pkey PRIMARY KEY (id),
  CONSTRAINT purchase_reference_key UNIQUE (reference)
);

CREATE TABLE purchase_line (
  order_id integer NOT NULL,
  sku text NOT NULL,
  quantity integer NOT NULL,
  CONSTRAINT purchase_line_pkey PRIMARY KEY (order_id, sku),
  CONSTRAINT quantity_positive CHECK (quantity > 0),
  CONSTRAINT purchase_line_order_id_fkey FOREIGN KEY (order_id) REFERENCES purchase (id) ON DELETE CASCADE,
  CONSTRAINT purchase_line_sku_fkey FOREIGN KEY (sku) REFERENCES product (sku)
);
