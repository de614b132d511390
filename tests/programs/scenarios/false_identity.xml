<?xml version="1.0" encoding="UTF-8"?>
<!-- Dave registers with his own password, and then tries to log Alice off. -->
<scenario name="false identity">
  <send retrans="500"><![CDATA[
      PUBLISH sip:mcptt-pf@mcptt.example.org SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:alice@ims.example.org>;tag=[pid]
      To: <sip:alice@ims.example.org>
      Call-ID: [call_id]
      CSeq: 1 PUBLISH
      P-Asserted-Identity: <sip:alice@ims.example.org>
      P-Preferred-Identity: <sip:alice@ims.example.org>
      p-served-user: <sip:alice@ims.example.org>;sescase=orig
      Event: poc-settings
      Expires: 0
      Content-Length: 0

  ]]></send>
  <recv response="403"/>

  <send retrans="500"><![CDATA[
      REGISTER sip:ims.example.org SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:dave@ims.example.org>;tag=[pid]
      To: <sip:dave@ims.example.org>
      Call-ID: [call_id]
      CSeq: 2 REGISTER
      Contact: <sip:dave@[local_ip]:[local_port];transport=[transport]>
      Expires: 600
      Content-Length: 0

  ]]></send>
  <recv response="401" auth="true"/>
  <send retrans="500"><![CDATA[
      REGISTER sip:ims.example.org SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:dave@ims.example.org>;tag=[pid]
      To: <sip:dave@ims.example.org>
      Call-ID: [call_id]
      CSeq: 3 REGISTER
      Contact: <sip:dave@[local_ip]:[local_port];transport=[transport]>
      Expires: 600
      [authentication username=dave password=dave-password]
      Content-Length: 0

  ]]></send>
  <recv response="200"/>

  <send retrans="500"><![CDATA[
      PUBLISH sip:mcptt-pf@mcptt.example.org SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:alice@ims.example.org>;tag=[pid]
      To: <sip:alice@ims.example.org>
      Call-ID: [call_id]
      CSeq: 4 PUBLISH
      P-Asserted-Identity: <sip:alice@ims.example.org>
      P-Preferred-Identity: <sip:alice@ims.example.org>
      p-served-user: <sip:alice@ims.example.org>;sescase=orig
      Event: poc-settings
      Expires: 0
      Content-Length: 0

  ]]></send>
  <!-- By UDP the core challenges first. -->
  <recv response="404" optional="true" next="refused"/>
  <recv response="407" auth="true"/>
  <send retrans="500"><![CDATA[
      PUBLISH sip:mcptt-pf@mcptt.example.org SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:alice@ims.example.org>;tag=[pid]
      To: <sip:alice@ims.example.org>
      Call-ID: [call_id]
      CSeq: 5 PUBLISH
      P-Asserted-Identity: <sip:alice@ims.example.org>
      P-Preferred-Identity: <sip:alice@ims.example.org>
      p-served-user: <sip:alice@ims.example.org>;sescase=orig
      Event: poc-settings
      Expires: 0
      [authentication username=dave password=dave-password]
      Content-Length: 0

  ]]></send>
  <recv response="404"/>
  <label id="refused"/>
  <nop/>
</scenario>
