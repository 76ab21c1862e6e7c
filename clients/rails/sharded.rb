# Runs ActiveRecord and the geocoder gem on the airports of deploy/vitess, through the vtgate on
# MYSQL_TCP_PORT. AIRPORTS_IN_BOX is the right count.
require "active_record"
require "geocoder"
require "geocoder/models/active_record"

ActiveRecord::Base.extend Geocoder::Model::ActiveRecord
ActiveRecord::Base.establish_connection(adapter: "mysql2", encoding: "utf8mb4", host: "127.0.0.1", port: ENV.fetch("MYSQL_TCP_PORT"),
                                        username: "app", password: ENV.fetch("MYSQL_PWD"), database: "main")

class Airport < ActiveRecord::Base
  reverse_geocoded_by :latitude, :longitude
end

nearest = Airport.near([40.73, -73.99], 100, units: :km).limit(10).map(&:iata)
raise nearest.inspect unless nearest == %w[6N7 6N5 JRA JRB LGA TEB EWR JFK LDJ CDW]

count = Airport.within_bounding_box([37, -109], [41, -102]).count
raise count.inspect unless count == Integer(ENV.fetch("AIRPORTS_IN_BOX"))
