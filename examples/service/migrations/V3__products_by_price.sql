-- CONCURRENTLY lets reads and writes go on. It cannot run in a transaction.

CREATE INDEX CONCURRENTLY product_price_sku_idx ON product (price, sku);
