# The paths of the fields of a JSON report that the report $new lacks, or has with another type.
# Each protocol, property and mutation must still be there too, with the same verdict.
def lost($new; $path):
  if . == null then
    empty
  elif type != ($new | type) then
    $path
  elif type == "object" then
    keys[] as $key | .[$key] | lost($new[$key]; "\($path).\($key)")
  elif type == "array" and ($path | test("^\\.(protocols|mutations)$|\\.properties$")) then
    .[] | (.name? // .) as $name
        | lost(first(($new[] | select((.name? // .) == $name)), null); "\($path).\($name)")
  elif type == "array" then
    .[0] | lost($new[0]; "\($path)[]")
  else
    select(($path | endswith(".verdict")) and . != $new) | $path
  end;

lost($new[0]; "")
