<?php
// Runs Laravel's database layer against the pkdb on MYSQL_TCP_PORT.
require 'Illuminate/Database/autoload.php';

use Illuminate\Database\Capsule\Manager as DB;
use Illuminate\Database\Eloquent\Model;
use Illuminate\Database\QueryException;
use Illuminate\Database\Schema\Blueprint;

function expect($want, $got)
{
    if ($want !== $got) {
        throw new Exception('expected ' . json_encode($want) . ', and got ' . json_encode($got));
    }
}

class Owner extends Model
{
    protected $guarded = [];

    public function shops()
    {
        return $this->hasMany(Shop::class);
    }
}

class Shop extends Model
{
    protected $guarded = [];
    protected $casts = ['tags' => 'array'];
}

$db = new DB;
$db->addConnection([
    'driver' => 'mysql', 'host' => '127.0.0.1', 'port' => getenv('MYSQL_TCP_PORT'), 'database' => 'laravel', 'username' => 'root',
    'password' => '', 'charset' => 'utf8mb4', 'collation' => 'utf8mb4_unicode_ci', 'strict' => true,
]);
$db->setAsGlobal();
$db->bootEloquent();

DB::schema()->create('owners', function (Blueprint $table) {
    $table->id();
    $table->string('name')->unique();
    $table->timestamps();
});
DB::schema()->create('shops', function (Blueprint $table) {
    $table->id();
    $table->foreignId('owner_id')->constrained()->cascadeOnDelete();
    $table->string('name');
    $table->point('at')->spatialIndex();
    $table->timestamps();
});
DB::schema()->table('shops', fn (Blueprint $table) => $table->json('tags')->nullable()->after('name'));
expect(true, DB::schema()->hasColumns('shops', ['tags', 'at']));

$ann = Owner::create(['name' => 'Ann']);
foreach (range(0, 19) as $i) {
    $ann->shops()->create(['name' => "shop $i", 'tags' => ['floor' => $i % 4], 'at' => DB::raw("POINT($i, 1)")]);
}
try {
    DB::connection()->transaction(function () {
        Shop::query()->delete();
        Owner::create(['name' => 'ANN']);
    });
    throw new Exception('a second Ann was accepted');
} catch (QueryException $refusal) {
    expect(1062, $refusal->errorInfo[1]);
}
Owner::upsert([['name' => 'Ann'], ['name' => 'Bo']], 'name');
expect(['Ann' => 20, 'Bo' => 0], Owner::withCount('shops')->orderBy('name')->pluck('shops_count', 'name')->all());
expect(5, Shop::where('tags->floor', 2)->count());

$nearest = Shop::orderByRaw('ST_Distance(at, POINT(?, ?))', [3.2, 1])->limit(3);
$inside = Shop::whereRaw('MBRCovers(ST_MakeEnvelope(POINT(?, ?), POINT(?, ?)), at)', [0, 0, 9, 9]);

expect(['shop 3', 'shop 4', 'shop 2'], $nearest->pluck('name')->all());
expect(10, $inside->count());
foreach (['PkdKNN' => $nearest, 'PkdCount' => $inside->selectRaw('COUNT(*)')] as $node => $query) {
    $plan = DB::connection()->select('EXPLAIN PLAN ' . $query->toSql(), $query->getBindings());
    expect(true, str_contains(json_encode($plan), $node));
}
DB::schema()->dropAllTables();
expect([], DB::schema()->getAllTables());
