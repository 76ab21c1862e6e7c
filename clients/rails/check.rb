# Runs ActiveRecord and the geocoder gem against the pkdb on MYSQL_TCP_PORT.
require "active_record"
require "geocoder"
require "stringio"

def expect(want, got)
  raise "expected #{want.inspect}, and got #{got.inspect}" unless want == got
end

def connect(database)
  ActiveRecord::Base.establish_connection(adapter: "mysql2", encoding: "utf8mb4", host: "127.0.0.1", port: ENV.fetch("MYSQL_TCP_PORT"), username: "root", database: database)
end

def dump = ActiveRecord::SchemaDumper.dump(ActiveRecord::Base.connection, StringIO.new).string

connect "rails"
ActiveRecord::Migration.verbose = false
ActiveRecord::Schema.define do
  create_table(:owners) { |t| t.string :name, index: { unique: true } }
  create_table :shops, comment: "the owner's shops" do |t|
    t.references :owner, foreign_key: { on_delete: :cascade }
    t.string :name, null: false, default: "it's new"
    t.boolean :open, default: true
    t.decimal :rent, precision: 8, scale: 2
    t.text :notes
    t.json :tags
    t.float :latitude, :longitude, limit: 53
    t.integer :lock_version, default: 0
    t.timestamps
    t.index %i[latitude longitude]
  end
  rename_column :shops, :notes, :remarks
  change_column :shops, :name, :string, limit: 80
end

require "geocoder/models/active_record"
ActiveRecord::Base.extend Geocoder::Model::ActiveRecord

class Owner < ActiveRecord::Base
  has_many :shops
end

class Shop < ActiveRecord::Base
  belongs_to :owner, optional: true
  reverse_geocoded_by :latitude, :longitude
end

ann = Owner.create!(name: "Ann")
20.times { |i| ann.shops.create!(name: "shop #{i}", open: i.even?, rent: "10.10", tags: [i], latitude: 48, longitude: i) }

Shop.transaction do
  Shop.delete_all
  raise ActiveRecord::Rollback
end
expect ActiveRecord::RecordNotUnique, (Owner.create!(name: "ANN") rescue $!.class)
expect ActiveRecord::InvalidForeignKey, (Shop.create!(owner_id: 404) rescue $!.class)
stale = Shop.first
Shop.first.update!(remarks: "first")
expect ActiveRecord::StaleObjectError, (stale.update!(remarks: "second") rescue $!.class)
expect [{ true => 10, false => 10 }, BigDecimal("202"), [0]], [Shop.group(:open).count, Shop.sum(:rent), Shop.first.tags]

nearest = Shop.near([48, 3.2], 200, units: :km).limit(3)
inside = Shop.within_bounding_box([47, 0], [49, 9])

expect ["shop 3", "shop 4", "shop 2"], nearest.map(&:name)
expect 10, inside.count
{ "PkdKNN" => nearest, "PkdCount" => inside.select("COUNT(*)") }.each do |node, query|
  plan = Shop.connection.select_values("EXPLAIN PLAN #{query.to_sql}").join("\n")
  raise plan unless plan.include?(node)
end
expect true, nearest.explain.include?("index_shops_on_latitude_and_longitude")

schema = dump
expect true, schema.include?("index_shops_on_latitude_and_longitude")
connect "rails_reloaded"
eval schema
expect schema, dump
