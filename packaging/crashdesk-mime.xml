<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-crashdesk">
    <comment>crashdesk project</comment>
    <sub-class-of type="application/json"/>
    <icon name="crashdesk"/>
    <glob pattern="*.crashdesk"/>
  </mime-type>
</mime-info>
